"""The pores between atoms: diameters, volume, area and windows."""
