"""The command `volcycle`. Each job runs as a script, in the Python that has what it needs."""
