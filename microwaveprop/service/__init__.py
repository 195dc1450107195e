"""How an installation is doing: its status, its checks and its traffic."""
