<SourceProxy label="Persistence Trees">
  <Documentation short_help="Which cavities, components or rings lie inside which, as a dendrogram.">
    Orders the input's pairs by the inclusion of their volumes. A pair's parent is its nearest
    ancestor among the pairs that are kept. With PairIds, gives the whole subtrees of those pairs.
    Rings in 3D form no tree, so there it gives one ring with its children: the first of PairIds,
    the one that is picked, or the longest-lived.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <IntVectorProperty name="TreeOf" fills_in="Degree">
    <EnumerationDomain name="enum">
      <Entry text="Automatic" value="-1" means="-1"/>
      <Entry text="Components (0)" value="0" means="0"/>
      <Entry text="Rings (1)" value="1" means="1"/>
      <Entry text="Cavities (2)" value="2" means="2"/>
    </EnumerationDomain>
    <Documentation>Automatic follows the pair that is picked. Without one it takes the highest degree that has a tree. Fills in Degree.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="Degree" default_values="-1" panel_visibility="never">
    <IntRangeDomain name="range" min="-1" max="2"/>
    <Documentation>0 for components, 1 for rings, 2 for cavities, or -1 for automatic.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="Branches" default_values="20">
    <IntRangeDomain name="range" min="1" max="200"/>
    <Documentation>Prunes the ports Dendrogram and Nodes to this many of the longest-lived pairs. A pick and its children are drawn besides.</Documentation>
  </IntVectorProperty>
  <DoubleVectorProperty name="MinPersistence" default_values="0" panel_visibility="advanced">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>Leave pairs with a shorter lifetime out of all ports, in the diagram's unit.</Documentation>
  </DoubleVectorProperty>
  <Include file="shared/picks.xml"/>
  <IntVectorProperty name="OutputRegions" default_values="1" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>Fill the port Regions. In the GUI it is ticked when that port is first shown.</Documentation>
  </IntVectorProperty>
  <Option name="time_limit" panel_visibility="advanced"/>
  <Include file="shared/save_figures.xml"/>
  <!-- The tree's view keeps these equal to what Volume Optimal Cycles shows. -->
  <IntVectorProperty name="Marked" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1" panel_visibility="never"/>
  <IntVectorProperty name="MarkedChildren" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1" panel_visibility="never"/>
  <StringVectorProperty name="Summary" command="GetSummary" information_only="1" panel_visibility="never"/>
  <OutputPort name="Trees">
    <Documentation>Lines from parent to child over the diagram, with its point data and ParentId and Depth.</Documentation>
  </OutputPort>
  <OutputPort name="Regions">
    <Documentation>Each top cell (in degree 0, each point) of a pair once, with the PairId of the innermost pair. In a periodic cell the largest cavity belongs to the essential root. Empty for rings in 3D.</Documentation>
  </OutputPort>
  <OutputPort name="Dendrogram">
    <Documentation>For each pair a line from its birth to its death, and the lines that link it to its parent, with the point data of Trees and FiltrationValue. x runs from 0 to 1 along the axis, and y counts the rows.</Documentation>
  </OutputPort>
  <OutputPort name="Nodes">
    <Documentation>The same pairs in space: a vertex at the centre of each death cell, and a line to its parent's. An essential pair lies at its birth cell.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <!-- The GUI gives the port Dendrogram a view of its own instead. -->
    <View type="None"/>
  </Hints>
</SourceProxy>
