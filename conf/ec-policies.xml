<?xml version="1.0" encoding="UTF-8"?>
<!--
  For: hdfs ec -addPolicies -policyFile ABSOLUTE_PATH_OF_THIS_FILE

  A policy is named CODEC-k-m-cell. Copy a schema and a policy to make another shape: docs/policies.md
  has the range of each codec. The cell size must divide the block size.

  HDFS never changes the options of a policy that it already has.
-->
<configuration>
  <layoutversion>1</layoutversion>
  <schemas>
    <schema id="sd-6-2">
      <codec>sd</codec>
      <k>6</k>
      <m>2</m>
      <s>2</s>
      <r>24</r>
      <sectorSize>4096</sectorSize>
    </schema>
    <schema id="stair-6-2">
      <codec>stair</codec>
      <k>6</k>
      <m>2</m>
      <e>1,1,2</e>
      <r>64</r>
      <sectorSize>4096</sectorSize>
    </schema>
    <schema id="rotated-rs-6-3">
      <codec>rotated-rs</codec>
      <k>6</k>
      <m>3</m>
    </schema>
    <schema id="liber8tion-6-2">
      <codec>liber8tion</codec>
      <k>6</k>
      <m>2</m>
    </schema>
    <schema id="rotated-rs-rows-6-3">
      <codec>rotated-rs-rows</codec>
      <k>6</k>
      <m>3</m>
    </schema>
    <schema id="liber8tion-rows-6-2">
      <codec>liber8tion-rows</codec>
      <k>6</k>
      <m>2</m>
    </schema>
    <schema id="gen-rdp-rows-6-3">
      <codec>gen-rdp-rows</codec>
      <k>6</k>
      <m>3</m>
    </schema>
    <schema id="less-rows-6-3">
      <codec>less-rows</codec>
      <k>6</k>
      <m>3</m>
    </schema>
    <schema id="less-rows-10-4">
      <codec>less-rows</codec>
      <k>10</k>
      <m>4</m>
    </schema>
  </schemas>
  <policies>
    <policy>
      <schema>sd-6-2</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>stair-6-2</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>rotated-rs-6-3</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>liber8tion-6-2</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>rotated-rs-rows-6-3</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>liber8tion-rows-6-2</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>gen-rdp-rows-6-3</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>less-rows-6-3</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>less-rows-10-4</schema>
      <cellsize>1048576</cellsize>
    </policy>
  </policies>
</configuration>
