<SourceProxy label="Image Stack">
  <Documentation short_help="Reads a picture, a stack or a series of slices as one image.">
    Reads a TIFF, PNG, JPEG, BMP, NRRD or MetaImage file as read_image does, or several, in the
    order given, as the slices of one image. It is in the menu Sources.
  </Documentation>
  <StringVectorProperty name="FileNames" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1" animateable="0">
    <FileListDomain name="files"/>
    <Documentation>The files, from the lowest slice up.</Documentation>
  </StringVectorProperty>
  <Options of="image files"/>
  <OutputPort name="Image" data="vtkImageData">
    <Documentation>The point data Value, with a component for each colour, and the field data CoordinateUnit. A picture stands upright.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
  </Hints>
</SourceProxy>
