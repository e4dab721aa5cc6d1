<SourceProxy label="Volume Optimal Cycles">
  <Documentation short_help="The atoms behind pairs of a diagram.">
    For each chosen pair, finds the smallest volume that fills it, proves that no smaller one
    exists, and gives its boundary: the ring or cage that the pair stands for. An essential
    pair in PairIds gets its optimal cycle, and no volume.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <Include file="shared/longest_lived.xml"/>
  <Include file="shared/follow_bonds.xml"/>
  <Option name="epsilon"/>
  <IntVectorProperty name="PreferTight" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>
      For looking at up to 10 pairs. Where an optimum is not local, or is not found in 2 seconds, give
      its stable volume, with the Epsilon that was used. Of the longest-lived rings of bonds, take
      single loops first. A pair that lives no longer than Epsilon gets its optimal volume.
      In the GUI it starts ticked.
    </Documentation>
  </IntVectorProperty>
  <Include file="shared/cost.xml"/>
  <IntVectorProperty name="SubVolume" default_values="0" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>Keep the stable volume within the cells of the optimal volume.</Documentation>
  </IntVectorProperty>
  <Include file="shared/method.xml"/>
  <DoubleVectorProperty name="Radius" default_values="0" panel_visibility="advanced">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>Search only this far from the death simplex, doubling it until a volume fits. With 0 the optimum is global.</Documentation>
  </DoubleVectorProperty>
  <PropertyGroup label="Kind of Cycle">
    <Property name="RingsOfBonds"/><Property name="Epsilon"/><Property name="PreferTight"/><Property name="Cost"/><Property name="SubVolume"/><Property name="Method"/><Property name="Radius"/>
  </PropertyGroup>
  <Option name="time_limit"/>
  <Include file="shared/selection.xml"/>
  <!-- These hold until the next pick: a click on "show the whole", the atoms that were selected, and how many pairs the search for them left out. -->
  <IntVectorProperty name="ShowWhole" default_values="0" panel_visibility="traced"/>
  <IntVectorProperty name="ChosenAtoms" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1" panel_visibility="traced"/>
  <IntVectorProperty name="Unsearched" default_values="0" panel_visibility="never"/>
  <Include file="shared/save_figures.xml"/>
  <StringVectorProperty name="Summary" command="GetSummary" information_only="1" panel_visibility="never"/>
  <OutputPort name="Cycles">
    <Documentation>The boundaries of the volumes, with cell data PairId, Degree, Birth, Death, Persistence, IsFinite, Coefficient, Status (0 if proven optimal), Epsilon, PointCount, Length, Area, Volume, Center, Wraps and Loops, and point data SourcePointId and the input's own arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Volumes">
    <Documentation>The volumes, with the same arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Simplices">
    <Documentation>Each pair's birth simplex and death simplex, distinguished by IsDeath. IsApart is 1 for a birth simplex that leaves its cycle, as that of a stable volume may. The picture omits it.</Documentation>
  </OutputPort>
  <OutputPort name="Children">
    <Documentation>A diagram of the pairs that die inside each volume, with ParentId and the point ids of the DeathSimplex.</Documentation>
  </OutputPort>
  <OutputPort name="Measures" data="vtkTable">
    <Documentation>A row per pair, with the columns of volcycle.measures. Status is a number here, and StatusName its word. Save it as CSV.</Documentation>
  </OutputPort>
  <OutputPort name="Atoms">
    <Documentation>The input's points, then the periodic images that cycles pass through. CycleCount says how many chosen cycles each lies on, and ComponentPairId names the innermost chosen component of degree 0 that holds it. IsShown is 1 where such a cycle, its framework or such a component is drawn. Of an image, only such points.</Documentation>
  </OutputPort>
  <OutputPort name="Pairs">
    <Documentation>A diagram of the chosen pairs, with their measures.</Documentation>
  </OutputPort>
  <OutputPort name="Pores">
    <Documentation>For a signed distance: the voxels of each cavity's pore, with its PoreVolume, which Measures has too. Volumes is what the cavity encloses at birth, and may lie deep in the solid.</Documentation>
  </OutputPort>
  <OutputPort name="Windows">
    <Documentation>With bonds, the ring at which each cavity closes, where it has one. IsApart is 1 for a ring that touches neither its cage nor its cycle. The picture omits it.</Documentation>
  </OutputPort>
  <OutputPort name="Loops" data="vtkPolyData">
    <Documentation>The rings as closed polylines, one for each simple loop, with the arrays of Cycles. Tube takes them directly.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <!-- The GUI shows a Cycle Picture of it instead. -->
    <View type="None"/>
  </Hints>
</SourceProxy>
