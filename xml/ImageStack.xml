<SourceProxy label="Image Stack">
  <Documentation short_help="Reads a picture, a stack or a series of slices as one image.">
    Reads a picture, a scan or a density as read_image does: TIFF, PNG, NRRD, MetaImage, NIfTI, MRC,
    DICOM, raw voxels, cube, CHGCAR and more. Several files are the slices of one image. It is in the menu Sources.
  </Documentation>
  <StringVectorProperty name="FileNames" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1" animateable="0">
    <FileListDomain name="files"/>
    <Documentation>The files, from the lowest slice up; or their folder, or a pattern. A numbered series goes by its numbers, and backwards if it is given so.</Documentation>
  </StringVectorProperty>
  <Options of="image files"/>
  <OutputPort name="Image" data="vtkImageData">
    <Documentation>The point data Value, with a component for each colour, and the field data CoordinateUnit and, if it is periodic, PeriodicDimensions. A picture stands upright.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
  </Hints>
</SourceProxy>
