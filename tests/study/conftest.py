from tests.cli.conftest import command, shop

__all__ = ["command", "shop"]
