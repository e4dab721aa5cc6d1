<SourceProxy label="Image Pores">
  <Documentation short_help="The porosity, the pores and the throats of a 2D or 3D image.">
    Every void pixel belongs to one pore, that of the peak which it reaches by climbing the distance
    from the solid. A radius ends at the centre of a solid pixel.
  </Documentation>
  <Include file="shared/segmented_image.xml"/>
  <DoubleVectorProperty name="MinPersistence" default_values="-1" panel_visibility="advanced">
    <Documentation>A pore's radius must exceed that of the throat to a larger one by more than this length, or the two are one. -1 for a pixel's longest side.</Documentation>
  </DoubleVectorProperty>
  <StringVectorProperty name="NetworkFile" default_values="" animateable="0" panel_visibility="advanced">
    <FileListDomain name="files"/>
    <Hints><AcceptAnyFile/></Hints>
    <Documentation>An .npz file that each Apply writes the network to, for OpenPNM. It is in metres, so the image needs a unit.</Documentation>
  </StringVectorProperty>
  <OutputPort name="Voxels">
    <Documentation>The void's pixels, each with its pore's PoreId, Diameter, AtEdge and IsOpen.</Documentation>
  </OutputPort>
  <OutputPort name="Network">
    <Documentation>A point for each pore, with its row of Pores, and a line for each throat, with its ThroatDiameter, ThroatLength and ThroatArea.</Documentation>
  </OutputPort>
  <OutputPort name="Pores" data="vtkTable">
    <Documentation>A row for each pore: PoreId, Volume, the Diameter and Center of its largest sphere, and its number of Throats. AtEdge is 1 if the sample's edge cuts it, IsOpen if it is joined to the edge or runs through a periodic image, and InNetwork if it is open and has a throat.</Documentation>
  </OutputPort>
  <OutputPort name="Throats" data="vtkTable">
    <Documentation>A row for each two pores that touch: their PoreIds, the Diameter and Center of the largest sphere that passes, the Length from one pore's centre through that to the other's, the Area of their border, the Span from centre to centre, and InNetwork.</Documentation>
  </OutputPort>
  <OutputPort name="Summary" data="vtkTable">
    <Documentation>One row: Porosity, OpenPorosity, ClosedPorosity, LargestDiameter, the CrossingDiameter of the largest sphere that gets across along X, Y and Z, the numbers of Pores, Throats and NetworkPores, the MeanCoordination of those, the Unit, and Decisions.</Documentation>
  </OutputPort>
  <OutputPort name="Balls and Sticks" data="vtkPolyData">
    <Documentation>Each pore's largest sphere, and a stick for each throat at 0.4 of its width, with their Diameter. Of over 50,000 pores, only the widest.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="None" port="0"/>
    <View type="None" port="1"/>
    <View type="None" port="2"/>
    <View type="None" port="3"/>
  </Hints>
</SourceProxy>
