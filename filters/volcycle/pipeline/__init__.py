"""VTK in, VTK out. Nothing here imports ParaView or does mathematics."""
