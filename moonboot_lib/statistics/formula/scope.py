from moonboot_lib.statistics.formula.parser import LETTERS, Scope, closest, suggestion  # noqa  SHIM
