package io.hadoopec.internal.entangle.lattice;

/** Where a file can lie. */
public record Node(String address, String rack) {}
