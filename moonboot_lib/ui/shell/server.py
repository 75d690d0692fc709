import sys

from moonboot_lib.ui import server

sys.modules[__name__] = server
