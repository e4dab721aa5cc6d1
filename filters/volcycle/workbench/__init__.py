"""volcycle inside ParaView: the linked views, and exceptions for scripts."""

from .figures import save_figures
from .layout import explore
from .proxies import update
from .tree_layout import show_tree

__all__ = ["explore", "save_figures", "show_tree", "update"]
