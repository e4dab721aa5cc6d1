<Shared>
  <DoubleVectorProperty name="TimeLimit" default_values="60">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>Seconds that one Apply may search for; 0 for no limit. Then it returns what is finished, with a warning.</Documentation>
  </DoubleVectorProperty>
</Shared>
