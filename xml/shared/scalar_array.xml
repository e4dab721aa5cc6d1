<Shared>
  <!-- ParaView's form for an array: the last two are its association and its name. The list of
       arrays takes the first default as its own. -->
  <StringVectorProperty name="ScalarArray" number_of_elements="5" default_values="None 0 0 0 None" default_values_delimiter=" ">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>The point or cell array to use, as "p" or ["CELLS", "p"]; None for the active or only one.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="Component" default_values="-1">
    <IntRangeDomain name="range" min="-1"/>
    <Documentation>Of a vector or a tensor: which component to use, from 0, or -1 for the magnitude.</Documentation>
  </IntVectorProperty>
</Shared>
