"""Which proxy the environment names for an address."""

from contextlib import suppress
from ipaddress import ip_address, ip_network
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

from microwaveprop.base.errors import UnusableSourceError


def proxy_for(url: str) -> str | None:
    """The proxy to use for this URL, or None.

    An error never repeats the proxy's address, which may hold a password.
    """
    target, proxies = urlsplit(url), getproxies()
    kind = target.scheme if target.scheme in proxies else "all"
    host, proxy = target.hostname or "", proxies.get(kind)
    if not proxy or _is_listed(host, proxies.get("no", "")):
        return None
    if proxy_bypass(target.netloc.rpartition("@")[2]):
        return None
    proxy = proxy if "://" in proxy else f"http://{proxy}"
    with suppress(ValueError):
        parts = urlsplit(proxy)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return proxy
    fault = "a SOCKS proxy" if proxy.lower().startswith("socks") else "no proxy's address"
    raise UnusableSourceError(
        f"{kind.upper()}_PROXY is {fault}, which cannot be used; set {target.scheme.upper()}_PROXY "
        f"to an http:// proxy, or add {host} to NO_PROXY."
    )


def _is_listed(host: str, no_proxy: str) -> bool:
    """Whether NO_PROXY lists the host by a range or a wildcard, which urllib does not read."""
    for entry in no_proxy.replace(",", " ").split():
        if entry.startswith("*") and host.endswith(entry[1:]):
            return True
        with suppress(ValueError):
            network = ip_network(entry.replace("[", "").replace("]", ""), strict=False)
            if ip_address(host) in network:
                return True
    return False
