<Shared>
  <!-- Of the release that the filter was made in, so that a state keeps its meaning. With
       "never" a Python state would leave it out; no panel shows this other word either. -->
  <IntVectorProperty name="FormatVersion" default_values="0" panel_visibility="traced"/>
  <!-- Off where the workbench writes the warnings into its view instead. -->
  <IntVectorProperty name="LogWarnings" default_values="1" panel_visibility="never"/>
  <StringVectorProperty name="LastError" command="GetLastError" information_only="1" panel_visibility="never"/>
  <StringVectorProperty name="LastWarnings" command="GetLastWarnings" information_only="1" panel_visibility="never"/>
</Shared>
