"""Every figure. Private; needs the `plot` extra."""

from tabgen._common.errors import require_extra

require_extra("matplotlib", "plot")
