<Shared>
  <IntVectorProperty name="Degree" default_values="1">
    <IntRangeDomain name="range" min="-1" max="3"/>
    <Documentation>0 for components, 1 for rings, 2 for cavities, -1 for all degrees.</Documentation>
  </IntVectorProperty>
</Shared>
