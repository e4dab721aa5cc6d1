"""volcycle inside ParaView: the linked views, and exceptions for scripts."""

from .layout import explore
from .proxies import update

__all__ = ["explore", "update"]
