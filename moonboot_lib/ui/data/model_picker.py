from moonboot_lib.ui.data.source_picker import model_picker  # noqa: F401
