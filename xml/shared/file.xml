<Shared>
  <StringVectorProperty name="FileName" default_values="" animateable="0">
    <FileListDomain name="files"/>
    <Documentation>A file of atoms or points.</Documentation>
  </StringVectorProperty>
  <Options of="atom files"/>
  <!-- Only stored states set it. -->
  <IntVectorProperty name="UsePrecision" default_values="1" panel_visibility="never"/>
</Shared>
