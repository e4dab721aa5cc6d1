<Shared>
  <DoubleVectorProperty name="MinPersistence" default_values="0">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>Leave out pairs with a shorter lifetime, in the diagram's unit.</Documentation>
  </DoubleVectorProperty>
</Shared>
