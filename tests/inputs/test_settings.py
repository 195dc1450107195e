import pytest

from microwaveprop.base.errors import InputError, StoreError
from microwaveprop.store.database import Database


@pytest.mark.parametrize(
    "url", ["https://me:S3/CRET@host/x", "htps://me:S3CRET@host", "https://me:1234#S3@host"]
)
def test_a_bad_address_is_named_and_never_repeated(configure, url):
    with pytest.raises(InputError, match="MICROWAVEPROP_RTMA_URL is wrong") as refusal:
        configure(rtma_url=url)
    assert "S3" not in str(refusal.value)


def test_the_database_password_is_not_shown(configure, tmp_path):
    with pytest.raises(StoreError) as refusal:
        Database(configure(database_url=f"postgresql:///db?host={tmp_path}&password=S3CRET"))
    assert "S3CRET" not in str(refusal.value)


def test_a_misspelt_name_is_pointed_out(configure, caplog):
    configure(source="none")
    assert "the nearest is MICROWAVEPROP_SOURCES" in caplog.text


def test_the_demo_notifies_nobody_unasked(configure):
    assert configure(notify_url="json://localhost").for_demo().notify_url is None
