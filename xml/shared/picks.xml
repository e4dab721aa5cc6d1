<Shared>
  <IntVectorProperty name="PairIds" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1">
    <Documentation>Values of the diagram's array PairId. When not empty, it overrides the other ways to choose pairs.</Documentation>
  </IntVectorProperty>
  <PropertyGroup label="Picked Pairs"><Property name="PairIds"/></PropertyGroup>
  <IntVectorProperty name="TrackAtoms" default_values="1" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>
      Keep PairIds on the cycles that they were picked for. In another frame, or with other radii,
      a ring of bonds is shown for as long as its bonds hold. Any other cycle becomes the one that
      shares most of its atoms, and over half: Measures has that share as Match. In a field, a pair
      is followed by where its volume lies. Off, the ids are
      taken as they are, and name unrelated pairs there.
    </Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="PickAnchor" default_values="" panel_visibility="never"/>
  <StringVectorProperty name="CurrentAnchor" command="GetCurrentAnchor" information_only="1" panel_visibility="never"/>
</Shared>
