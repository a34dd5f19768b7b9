"""What every operation needs: the settings, the database and the broker."""

from service.broker import Broker
from service.settings import Settings
from service.store.database import Database
from service.waiting import Watcher


class Backend:
    """One for each process, made after any fork."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database)
        self.broker = Broker(settings.broker)
        self.watcher = Watcher(self.database, self.broker)

    def close(self) -> None:
        self.watcher.close()
        self.broker.close()
        self.database.close()
