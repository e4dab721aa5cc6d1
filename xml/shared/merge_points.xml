<Shared>
  <IntVectorProperty name="MergePoints" default_values="1" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>Take points that coincide as one, as along seams and between blocks. Untick it for a crack or a thin wall.</Documentation>
  </IntVectorProperty>
</Shared>
