"""Run tasks on several cores or on a cluster, in order, with only a few in flight."""

from tabgen._common.workers.cluster import connected
from tabgen._common.workers.queueing import Workers, available_cores

__all__ = ["Workers", "available_cores", "connected"]
