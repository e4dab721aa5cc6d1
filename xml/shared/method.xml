<Shared>
  <IntVectorProperty name="Method" default_values="0" panel_visibility="advanced">
    <EnumerationDomain name="enum">
      <Entry text="Linear" value="0"/>
      <Entry text="Integer" value="1"/>
    </EnumerationDomain>
    <Documentation>Linear allows any real coefficients. Integer allows only 0, 1 and -1; it can be slow or infeasible.</Documentation>
  </IntVectorProperty>
</Shared>
