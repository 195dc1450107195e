"""An S3 bucket."""

import os
import ssl
from functools import partial

import boto3
import urllib3
from botocore import UNSIGNED, exceptions
from botocore.config import Config
from botocore.configprovider import ConstantProvider
from botocore.session import Session

from microwaveprop.base.errors import SourceError
from microwaveprop.inputs.transport import meter
from microwaveprop.inputs.transport.base import (
    CONNECT_TIMEOUT_S,
    CONNECTIONS,
    READ_TIMEOUT_S,
    USER_AGENT,
    Query,
    Span,
    Transport,
)
from microwaveprop.inputs.transport.proxies import proxy_for
from microwaveprop.inputs.transport.refusals import is_page

_CHUNK_BYTES = 1 << 24


def _plain_session() -> Session:
    """A session with botocore's defaults.

    The user's AWS files and variables are ignored, because they are meant for other buckets.
    """
    defaults = {name: each[2] for name, each in Session.SESSION_VARIABLES.items()}
    defaults |= {"config_file": os.devnull, "credentials_file": os.devnull, "s3": None}
    defaults["ca_bundle"] = (
        os.environ.get("AWS_CA_BUNDLE") or os.environ.get("SSL_CERT_FILE") or None
    )
    defaults["ignore_configured_endpoint_urls"] = True
    session = Session()
    store = session.get_component("config_store")
    for name, value in defaults.items():
        store.set_config_provider(name, ConstantProvider(value))
    return session


class Bucket(Transport):
    """A public S3 bucket, read without credentials."""

    def __init__(self, root: str, source: str, endpoint_url: str | None) -> None:
        super().__init__(root, source)
        self.bucket, _, self.prefix = f"{root.removeprefix('s3://')}/".partition("/")
        proxy = proxy_for(endpoint_url or f"https://{self.bucket}.s3.amazonaws.com")
        config = Config(
            proxies={"http": proxy, "https": proxy} if proxy else {},
            signature_version=UNSIGNED,
            region_name="us-east-1",
            connect_timeout=CONNECT_TIMEOUT_S,
            read_timeout=READ_TIMEOUT_S,
            retries={"total_max_attempts": 1},
            max_pool_connections=CONNECTIONS,
            user_agent_extra=USER_AGENT,
        )
        session = boto3.session.Session(botocore_session=_plain_session())
        self.client = session.client("s3", endpoint_url=endpoint_url, config=config)

    def _fetch(self, key: str, span: Span | None, query: Query, limit_bytes: int) -> bytes:
        ranged = {"Range": span.header} if span else {}
        silent = (exceptions.ConnectionError, exceptions.ReadTimeoutError)
        cut = (exceptions.BotoCoreError, urllib3.exceptions.HTTPError, ssl.SSLError)
        with self._translating(key, silent, cut):
            try:
                reply = self.client.get_object(Bucket=self.bucket, Key=self.prefix + key, **ranged)
            except exceptions.ClientError as error:
                reply = error.response
            status, body = reply["ResponseMetadata"]["HTTPStatusCode"], reply.get("Body")
            try:
                self._check_reply(key, status, span, reply["ResponseMetadata"]["HTTPHeaders"])
                data = self._collect(key, iter(partial(body.read, _CHUNK_BYTES), b""), limit_bytes)
                if span is None and is_page(data):
                    raise self._page_error(key)
                return data
            except SourceError:
                if body is not None:
                    body.close()
                raise
            finally:
                if body is not None:
                    meter.add({self.source: body.tell()})
