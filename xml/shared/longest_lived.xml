<Shared>
  <Include file="shared/degree.xml"/>
  <Option name="count"/>
  <IntVectorProperty name="SkipNearSurface" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Pass over the pairs that the surface of an open box may have caused.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="SkipUnbonded" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Where the diagram has bonds, pass over the rings that have no ring of bonds.</Documentation>
  </IntVectorProperty>
  <PropertyGroup label="Longest-Lived Pairs">
    <Property name="HomologyDegree"/><Property name="Count"/><Property name="SkipNearSurface"/><Property name="SkipUnbonded"/>
  </PropertyGroup>
</Shared>
