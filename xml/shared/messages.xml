<Shared>
  <StringVectorProperty name="LastError" command="GetLastError" information_only="1" panel_visibility="never"/>
  <StringVectorProperty name="LastWarnings" command="GetLastWarnings" information_only="1" panel_visibility="never"/>
</Shared>
