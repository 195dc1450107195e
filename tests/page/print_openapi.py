"""Print the app's /openapi.json, from which the types of the page's replies are made."""

import json
from unittest.mock import MagicMock

from microwaveprop.web.app import create_app

if __name__ == "__main__":
    # The description depends only on the routes, so mocks stand in for the runtime and database.
    description = create_app(runtime=MagicMock(), database=MagicMock()).openapi()
    # A field with a default is described as optional, but a reply always has all its fields.
    for schema in description["components"]["schemas"].values():
        if "properties" in schema:
            schema["required"] = list(schema["properties"])
    print(json.dumps(description))
