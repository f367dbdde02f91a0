<?xml version="1.0" encoding="utf-8"?>
<executable>
  <category>Surface Models</category>
  <title>Dexel Offset Model</title>
  <description>Offsets and booleans of models, with a watertight result. Harden any transforms first.</description>
  <license>Apache-2.0</license>
  <contributor>DexelMorphology contributors</contributor>
  <parameters>
    <label>Models</label>
    <description>What goes in and comes out.</description>
    <geometry type="model" fileExtensions=".vtp">
      <name>inputModel</name>
      <label>Input</label>
      <description>It may have holes or overlapping parts.</description>
      <channel>input</channel>
      <index>0</index>
    </geometry>
    <geometry type="model" fileExtensions=".vtp">
      <name>secondModel</name>
      <label>Second model</label>
      <description>For union, intersect and subtract.</description>
      <longflag>secondModel</longflag>
      <channel>input</channel>
    </geometry>
    <geometry type="model" fileExtensions=".vtp">
      <name>outputModel</name>
      <label>Output</label>
      <description>The result.</description>
      <channel>output</channel>
      <index>1</index>
    </geometry>
    <string hidden="true">
      <name>transformed</name>
      <label>Transformed nodes</label>
      <description>The names of nodes that are under a transform, which the extension fills in. Any is an error.</description>
      <longflag>transformed</longflag>
    </string>
  </parameters>
  <parameters>
    <label>Operation</label>
    <description>What is done.</description>
    <string-enumeration>
      <name>operation</name>
      <label>Operation</label>
      <description>Thicken is for open sheets. Blockout removes undercuts.</description>
      <longflag>operation</longflag>
      <default>grow</default>
      <element>grow</element>
      <element>shrink</element>
      <element>open</element>
      <element>close</element>
      <element>shell</element>
      <element>thicken</element>
      <element>blockout</element>
      <element>union</element>
      <element>intersect</element>
      <element>subtract</element>
    </string-enumeration>
    <double>
      <name>radius</name>
      <label>Radius (mm)</label>
      <description>For grow, shrink, open, close and thicken.</description>
      <longflag>radius</longflag>
      <default>1</default>
    </double>
    <double>
      <name>inner</name>
      <label>Shell from (mm)</label>
      <description>The offset of the inner face; a negative one lies inside the model.</description>
      <longflag>inner</longflag>
      <default>-1</default>
    </double>
    <double>
      <name>outer</name>
      <label>Shell to (mm)</label>
      <description>The offset of the outer face.</description>
      <longflag>outer</longflag>
      <default>0</default>
    </double>
    <double-vector>
      <name>direction</name>
      <label>Block-out direction (R,A,S)</label>
      <description>The way that the model is swept.</description>
      <longflag>direction</longflag>
      <default>0,0,-1</default>
    </double-vector>
  </parameters>
  <parameters advanced="true">
    <label>Resolution</label>
    <description>How fine the result is.</description>
    <double>
      <name>spacing</name>
      <label>Spacing (mm)</label>
      <description>The pitch of the rays; 0 chooses one.</description>
      <longflag>spacing</longflag>
      <default>0</default>
    </double>
    <double>
      <name>tolerance</name>
      <label>Decimation (mm)</label>
      <description>How far the surface may move for fewer triangles; 0 keeps them all.</description>
      <longflag>tolerance</longflag>
      <default>0</default>
    </double>
  </parameters>
  <parameters>
    <label>Result</label>
    <description>Filled in by Apply.</description>
    <string>
      <name>notes</name>
      <label>Notes</label>
      <description>What you should know about the result.</description>
      <channel>output</channel>
    </string>
  </parameters>
</executable>
