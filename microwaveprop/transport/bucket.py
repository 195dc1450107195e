"""An S3 bucket."""

from functools import partial

import boto3
from botocore import UNSIGNED, exceptions
from botocore.config import Config

from microwaveprop.errors import SourceError
from microwaveprop.transport import meter
from microwaveprop.transport.base import (
    CONNECT_TIMEOUT_S,
    CONNECTIONS,
    READ_TIMEOUT_S,
    USER_AGENT,
    Query,
    Span,
    Transport,
)

_CHUNK_BYTES = 1 << 24


class Bucket(Transport):
    """A public S3 bucket, read without credentials."""

    def __init__(self, root: str, source: str, endpoint_url: str | None) -> None:
        super().__init__(root, source)
        self.bucket, _, self.prefix = f"{root.removeprefix('s3://')}/".partition("/")
        config = Config(
            signature_version=UNSIGNED,
            region_name="us-east-1",
            connect_timeout=CONNECT_TIMEOUT_S,
            read_timeout=READ_TIMEOUT_S,
            retries={"total_max_attempts": 1},
            max_pool_connections=CONNECTIONS,
            user_agent_extra=USER_AGENT,
        )
        self.client = boto3.session.Session().client("s3", endpoint_url=endpoint_url, config=config)

    def _fetch(self, key: str, span: Span | None, query: Query, limit_bytes: int) -> bytes:
        ranged = {"Range": span.header} if span else {}
        silent = (exceptions.ConnectionError, exceptions.ReadTimeoutError)
        with self._translating(key, silent, (exceptions.BotoCoreError,)):
            try:
                reply = self.client.get_object(Bucket=self.bucket, Key=self.prefix + key, **ranged)
            except exceptions.ClientError as error:
                reply = error.response
            status, body = reply["ResponseMetadata"]["HTTPStatusCode"], reply.get("Body")
            try:
                self._check_reply(key, status, span, reply.get("ContentRange", ""))
                return self._collect(key, iter(partial(body.read, _CHUNK_BYTES), b""), limit_bytes)
            except SourceError:
                if body is not None:
                    body.close()
                raise
            finally:
                if body is not None:
                    meter.add({self.source: body.tell()})
