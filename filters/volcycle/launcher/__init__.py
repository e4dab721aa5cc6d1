"""Starting an installed ParaView with the plugin and its dependencies."""
