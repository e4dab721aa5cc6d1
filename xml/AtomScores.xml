<SourceProxy label="Atom Scores">
  <Documentation short_help="Passes a score of each pair on to its atoms.">
    Finds the cycle of every pair whose score is not 0, and shares that score equally among the
    cycle's points. The scores may come from a regression, saved with volcycle.save, or from the
    Calculator.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <StringVectorProperty name="ScoreArray" default_values="Score">
    <Documentation>The diagram's point array that holds the scores.</Documentation>
  </StringVectorProperty>
  <DoubleVectorProperty name="RelativeEpsilon" default_values="0.5">
    <DoubleRangeDomain name="range" min="0" max="0.99"/>
    <Documentation>Take each pair's stable volume for this part of its lifetime, since an optimal volume is often not local. With 0, take the optimal volume. It is not for the pairs that get their ring of bonds.</Documentation>
  </DoubleVectorProperty>
  <Include file="shared/follow_bonds.xml"/>
  <Option name="time_limit"/>
  <OutputPort name="Atoms">
    <Documentation>The input's points with their own arrays, and the Score that each has gathered.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
  </Hints>
</SourceProxy>
