"""Registers volcycle's filters with ParaView."""

try:
    from volcycle.workbench.registration import VERSION, register
except ImportError as error:
    raise ImportError(
        f"volcycle cannot be loaded ({error}). Start ParaView with `volcycle paraview`, or run "
        "`volcycle setup` and set PYTHONPATH as it says."
    ) from error

paraview_plugin_name = "volcycle"
paraview_plugin_version = VERSION
globals().update(register(__name__))
