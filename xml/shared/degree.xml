<Shared>
  <IntVectorProperty name="HomologyDegree" fills_in="Degree">
    <EnumerationDomain name="enum">
      <Entry text="Components (0)" value="0" means="0"/>
      <Entry text="Rings (1)" value="1" means="1"/>
      <Entry text="Cavities (2)" value="2" means="2"/>
      <Entry text="Degree 3" value="3" means="3"/>
      <Entry text="All" value="-1" means="-1"/>
    </EnumerationDomain>
    <Documentation>Which kind of pairs to take. Fills in Degree.</Documentation>
  </IntVectorProperty>
  <Option name="degree" panel_visibility="never">
    <IntRangeDomain name="range" min="-1" max="3"/>
  </Option>
</Shared>
