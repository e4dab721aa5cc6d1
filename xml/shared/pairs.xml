<Shared>
  <Include file="shared/diagram_input.xml"/>
  <Include file="shared/longest_lived.xml"/>
  <Option name="time_limit"/>
  <Include file="shared/selection.xml"/>
</Shared>
