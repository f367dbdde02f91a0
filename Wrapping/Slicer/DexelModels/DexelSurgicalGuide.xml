<?xml version="1.0" encoding="utf-8"?>
<executable>
  <category>Surface Models</category>
  <title>Dexel Surgical Guide</title>
  <description>A guide that seats on the bone, from markups. Harden any transforms first, or use the Dexel Guide Planner. This is not a certified medical device.</description>
  <license>Apache-2.0</license>
  <contributor>DexelMorphology contributors</contributor>
  <parameters>
    <label>Models</label>
    <description>What goes in and comes out.</description>
    <geometry type="model" fileExtensions=".vtp">
      <name>anatomy</name>
      <label>Anatomy</label>
      <description>A closed model or an open scan.</description>
      <channel>input</channel>
      <index>0</index>
    </geometry>
    <geometry type="model" fileExtensions=".vtp">
      <name>guide</name>
      <label>Guide</label>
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
    <label>Base</label>
    <description>The part that rests on the bone.</description>
    <pointfile type="any" fileExtensions=".mrk.json" coordinateSystem="lps">
      <name>outline</name>
      <label>Outline</label>
      <description>A closed curve on the bone.</description>
      <longflag>outline</longflag>
      <channel>input</channel>
    </pointfile>
    <file fileExtensions=".mrk.json">
      <name>region</name>
      <label>Or an ROI file</label>
      <description>A saved ROI, in place of the outline.</description>
      <longflag>region</longflag>
      <channel>input</channel>
    </file>
    <pointfile type="line" fileExtensions=".mrk.json" coordinateSystem="lps">
      <name>insertion</name>
      <label>Insertion</label>
      <description>A line that points the way the guide moves as it is seated.</description>
      <longflag>insertion</longflag>
      <channel>input</channel>
    </pointfile>
    <double>
      <name>clearance</name>
      <label>Clearance (mm)</label>
      <description>The gap between the bone and the guide.</description>
      <longflag>clearance</longflag>
      <default>0.3</default>
    </double>
    <double>
      <name>thickness</name>
      <label>Thickness (mm)</label>
      <description>That of the base.</description>
      <longflag>thickness</longflag>
      <default>3</default>
    </double>
  </parameters>
  <parameters>
    <label>Sleeves</label>
    <description>Tubes that lead a drill.</description>
    <pointfile type="line" fileExtensions=".mrk.json" coordinateSystem="lps">
      <name>sleeve1</name>
      <label>Sleeve 1</label>
      <description>A line from the entry on the bone to the target.</description>
      <longflag>sleeve1</longflag>
      <channel>input</channel>
    </pointfile>
    <pointfile type="line" fileExtensions=".mrk.json" coordinateSystem="lps">
      <name>sleeve2</name>
      <label>Sleeve 2</label>
      <description>A line from the entry on the bone to the target.</description>
      <longflag>sleeve2</longflag>
      <channel>input</channel>
    </pointfile>
    <pointfile type="line" fileExtensions=".mrk.json" coordinateSystem="lps">
      <name>sleeve3</name>
      <label>Sleeve 3</label>
      <description>A line from the entry on the bone to the target.</description>
      <longflag>sleeve3</longflag>
      <channel>input</channel>
    </pointfile>
    <pointfile type="line" fileExtensions=".mrk.json" coordinateSystem="lps">
      <name>sleeve4</name>
      <label>Sleeve 4</label>
      <description>A line from the entry on the bone to the target.</description>
      <longflag>sleeve4</longflag>
      <channel>input</channel>
    </pointfile>
    <double>
      <name>bore</name>
      <label>Bore (mm)</label>
      <description>A diameter.</description>
      <longflag>bore</longflag>
      <default>2.2</default>
    </double>
    <double>
      <name>sleeveWall</name>
      <label>Wall (mm)</label>
      <description>Around the bore.</description>
      <longflag>sleeveWall</longflag>
      <default>2</default>
    </double>
    <double>
      <name>sleeveHeight</name>
      <label>Height (mm)</label>
      <description>Measured back from the entry.</description>
      <longflag>sleeveHeight</longflag>
      <default>6</default>
    </double>
  </parameters>
  <parameters>
    <label>Slots</label>
    <description>Walls that lead a saw.</description>
    <file fileExtensions=".mrk.json">
      <name>slot1</name>
      <label>Slot 1</label>
      <description>A saved plane whose centre is on the bone.</description>
      <longflag>slot1</longflag>
      <channel>input</channel>
    </file>
    <file fileExtensions=".mrk.json">
      <name>slot2</name>
      <label>Slot 2</label>
      <description>A saved plane whose centre is on the bone.</description>
      <longflag>slot2</longflag>
      <channel>input</channel>
    </file>
    <double>
      <name>slotWidth</name>
      <label>Width (mm)</label>
      <description>Across the cut.</description>
      <longflag>slotWidth</longflag>
      <default>1</default>
    </double>
    <double>
      <name>slotLength</name>
      <label>Length (mm)</label>
      <description>Along the cut.</description>
      <longflag>slotLength</longflag>
      <default>20</default>
    </double>
    <double>
      <name>slotWall</name>
      <label>Wall (mm)</label>
      <description>Around the slot.</description>
      <longflag>slotWall</longflag>
      <default>3</default>
    </double>
    <double>
      <name>slotHeight</name>
      <label>Height (mm)</label>
      <description>Measured back from the entry.</description>
      <longflag>slotHeight</longflag>
      <default>15</default>
    </double>
  </parameters>
  <parameters advanced="true">
    <label>Advanced</label>
    <description>Seldom needed.</description>
    <double>
      <name>spacing</name>
      <label>Spacing (mm)</label>
      <description>The pitch of the rays.</description>
      <longflag>spacing</longflag>
      <default>0.1</default>
    </double>
    <file fileExtensions=".json">
      <name>plan</name>
      <label>Plan file</label>
      <description>A whole plan, in place of all the markups and sizes.</description>
      <longflag>plan</longflag>
      <channel>input</channel>
    </file>
  </parameters>
  <parameters>
    <label>Report</label>
    <description>Measured on the finished surface.</description>
    <string>
      <name>smallestClearance</name>
      <label>Smallest clearance</label>
      <description>The least distance from the anatomy.</description>
      <channel>output</channel>
    </string>
    <string>
      <name>seatingArea</name>
      <label>Seating area</label>
      <description>The area at the planned clearance.</description>
      <channel>output</channel>
    </string>
    <string>
      <name>thinnestWall</name>
      <label>Thinnest wall</label>
      <description>The least material between two faces.</description>
      <channel>output</channel>
    </string>
    <string>
      <name>solid</name>
      <label>Solid</label>
      <description>A guide should be one watertight piece.</description>
      <channel>output</channel>
    </string>
    <string>
      <name>volume</name>
      <label>Volume</label>
      <description>That of the material.</description>
      <channel>output</channel>
    </string>
    <string>
      <name>notes</name>
      <label>Notes</label>
      <description>What you should know about the result.</description>
      <channel>output</channel>
    </string>
  </parameters>
</executable>
