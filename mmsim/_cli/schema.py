"""mmsim schema"""

from mmsim._cli.common import print_json


def schema() -> None:
    """Print the JSON Schema of experiment files, for editors."""
    from mmsim._experiment.json_schema import json_schema

    print_json(json_schema())
