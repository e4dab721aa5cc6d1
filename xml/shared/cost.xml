<Shared>
  <IntVectorProperty name="Cost" default_values="-1">
    <EnumerationDomain name="enum">
      <Entry text="Automatic" value="-1"/>
      <Entry text="Count" value="0"/>
      <Entry text="Size" value="1"/>
    </EnumerationDomain>
    <Documentation>What is made least: the number of cells, as in the paper, or their length, area or volume. Automatic is Size on a mesh, and Count elsewhere.</Documentation>
  </IntVectorProperty>
</Shared>
