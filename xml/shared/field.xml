<Shared>
  <IntVectorProperty name="Field" default_values="0" panel_visibility="advanced">
    <IntRangeDomain name="range" min="0"/>
    <Documentation>The prime that coefficients are taken modulo, such as 2. With 0, a large prime stands in for the reals.</Documentation>
  </IntVectorProperty>
</Shared>
