package io.hadoopec.internal.entangle.lattice;

/** Data block i, or the parity that leaves it in this lane. Past the data, see {@link Section}. */
public record Block(int lane, int index) {}
