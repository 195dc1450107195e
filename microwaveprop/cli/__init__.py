"""The command line. `commands` lists the commands, and loads each when it is called."""
