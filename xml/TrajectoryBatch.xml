<SourceProxy label="Trajectory Batch">
  <Documentation short_help="Writes the diagram and cycles of every frame.">
    Each frame gets a folder with diagram.vtu, cycles.vtu, volumes.vtu and measures.csv, which
    appears whole or not at all. Frames that are there are kept, so a killed run resumes. Under
    MPI the frames, or one frame's pairs, are spread over the ranks. The time limit holds for
    each frame, and one that ran out of time is computed again on resuming. An image is one frame.
  </Documentation>
  <Include file="shared/file.xml"/>
  <StringVectorProperty name="Folder" default_values="">
    <FileListDomain name="files"/>
    <Hints><UseDirectoryName/></Hints>
    <Documentation>Where the results go.</Documentation>
  </StringVectorProperty>
  <Include file="shared/atoms.xml"/>
  <Include file="shared/pixels.xml"/>
  <Options of="images"/>
  <Options of="image files" panel_visibility="advanced"/>
  <IntVectorProperty name="Degree" default_values="-2">
    <EnumerationDomain name="enum">
      <Entry text="Automatic" value="-2"/>
      <Entry text="All" value="-1"/>
      <Entry text="Components" value="0"/>
      <Entry text="Rings" value="1"/>
      <Entry text="Cavities" value="2"/>
      <Entry text="Degree 3" value="3"/>
    </EnumerationDomain>
    <Documentation>Automatic takes the degree that the workbench opens on, which for most atoms is the rings.</Documentation>
  </IntVectorProperty>
  <Option name="count"/>
  <Option name="skip_surface"/>
  <IntVectorProperty name="SkipUnbonded" default_values="-1">
    <EnumerationDomain name="enum">
      <Entry text="Automatic" value="-1"/>
      <Entry text="No" value="0"/>
      <Entry text="Yes" value="1"/>
    </EnumerationDomain>
    <Documentation>Pass over the rings that have no ring of bonds. Automatic does so if any has one, unless Count is 0.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="Cost" default_values="0">
    <EnumerationDomain name="enum">
      <Entry text="Count" value="0"/>
      <Entry text="Size" value="1"/>
    </EnumerationDomain>
    <Documentation>What is made least: the number of cells, as in the paper, or their length, area or volume.</Documentation>
  </IntVectorProperty>
  <Include file="shared/follow_bonds.xml"/>
  <Option name="epsilon"/>
  <Option name="time_limit"/>
  <OutputPort name="Frames" data="vtkTable">
    <Documentation>A row per frame: how many Pairs it has, how many are Unproven, and whether it was Resumed from an earlier run.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
  </Hints>
</SourceProxy>
