<Shared>
  <IntVectorProperty name="RingsOfBonds" fills_in="FollowBonds">
    <EnumerationDomain name="enum">
      <Entry text="Yes" value="1" means="-1"/>
      <Entry text="No" value="0" means="0"/>
    </EnumerationDomain>
    <Documentation>Whether a pair that has a ring of bonds gets it. Fills in FollowBonds.</Documentation>
  </IntVectorProperty>
  <Option name="follow_bonds" panel_visibility="never"/>
</Shared>
