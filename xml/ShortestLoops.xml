<SourceProxy label="Shortest Loops">
  <Documentation short_help="A surface's genus, and the shortest loops round its handles and holes.">
    Finds a basis of the surface's loops, two for each handle and one for each further hole, and
    proves that no basis along the edges is shorter. It needs no field. Polygons are cut into
    triangles first.
  </Documentation>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkDataObject"/>
    </DataTypeDomain>
    <Documentation>A surface, which may have boundaries and several pieces.</Documentation>
  </InputProperty>
  <Include file="shared/merge_points.xml"/>
  <OutputPort name="Loops" data="vtkPolyData">
    <Documentation>A closed polyline for each loop, shortest first, with cell data PairId, Length, SmoothLength and Piece, and point data SourcePointId and the input's own arrays. The field data has the Genus of all pieces together, or -1 unless all are orientable manifolds.</Documentation>
  </OutputPort>
  <OutputPort name="Measures" data="vtkTable">
    <Documentation>A row per loop, as in Volume Optimal Cycles, with its Piece.</Documentation>
  </OutputPort>
  <OutputPort name="Pieces" data="vtkTable">
    <Documentation>A row per connected piece: Triangles, Genus, Boundaries, IsOrientable, EulerCharacteristic and Loops. The genus of a one-sided piece counts its cross-caps. Genus and Boundaries are -1 for a piece that is no manifold.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="None" port="1"/>
    <View type="SpreadSheetView" port="2"/>
  </Hints>
</SourceProxy>
