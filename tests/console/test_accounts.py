import asyncio
import hashlib
import stat

import aiohttp
import pytest

from tests.console.stage import Stage
from tests.support import vtsguard
from vtsguard.console.accounts import hash_password, password_fits, read_accounts, write_accounts
from vtsguard.errors import InputError

PASSWORD = "slack water at noon"


@pytest.fixture
def guarded(tmp_path):
    write_accounts(tmp_path / "operators.txt", {"Watch 1": hash_password(PASSWORD)})
    with Stage(tmp_path, tmp_path / "journal", accounts="operators.txt", hosts=["vts.example"]) as running:
        yield running


@pytest.fixture
async def http():
    async with aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True)) as session:
        yield session


async def sign_in(http, stage, name="Watch 1", password=PASSWORD):
    return await http.post(stage.url + "api/sign-in", json={"name": name, "password": password})


def test_the_command_adds_changes_and_removes_an_operator(tmp_path):
    path = tmp_path / "operators.txt"
    assert "Added Вахта: 1" in vtsguard("operator", "add", path, "Вахта: 1", input="an earlier one\n").stdout
    assert "Changed" in vtsguard("operator", "add", path, "Вахта: 1", input=PASSWORD + "\r\n").stdout
    name, scheme, salt, digest = path.read_text().strip().rsplit(":", 3)
    assert (name, scheme) == ("Вахта: 1", "scrypt")
    assert digest == hashlib.scrypt(PASSWORD.encode(), salt=bytes.fromhex(salt), n=16384, r=8, p=5, dklen=32).hex()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert vtsguard("operator", "remove", path, "Вахта: 1").returncode == 0
    assert read_accounts(path) == {}


def test_the_command_refuses_a_short_password_and_leaves_another_file_alone(tmp_path):
    short = vtsguard("operator", "add", tmp_path / "operators.txt", "Watch 1", input="short\n")
    assert (short.returncode, "at least 10" in short.stderr, list(tmp_path.iterdir())) == (2, True, [])
    config = tmp_path / "canal.toml"
    config.write_text("[canal]\n")
    wrong = vtsguard("operator", "add", config, "Watch 1", input=PASSWORD)
    assert (wrong.returncode, "canal.toml, line 1" in wrong.stderr, config.read_text()) == (2, True, "[canal]\n")


def test_a_password_fits_however_its_accents_are_composed():
    assert password_fits("mare\u0301e haute", hash_password("mar\u00e9e haute"))


def test_it_does_not_start_without_an_operator(tmp_path):
    with pytest.raises(InputError, match="no such file"), Stage(tmp_path, accounts="operators.txt"):
        pass
    (tmp_path / "operators.txt").touch()
    with pytest.raises(InputError, match="has no operators"), Stage(tmp_path, accounts="operators.txt"):
        pass


async def test_nothing_can_be_read_or_done_before_signing_in_or_after_signing_out(guarded, http):
    async def statuses(**options):
        reads = [await http.get(f"{guarded.url}api/{path}", **options) for path in ("feed", "playback", "playback/0")]
        acts = [await http.post(f"{guarded.url}api/{kind}", json={}, **options) for kind in ("request", "command")]
        return {response.status for response in reads + acts}

    assert await statuses() == {401}
    (cookie,) = (await sign_in(http, guarded)).cookies.values()
    assert cookie["httponly"] and cookie["samesite"] == "Strict"
    await http.post(guarded.url + "api/sign-out", json={})
    assert await statuses(cookies={cookie.key: cookie.value}) == {401}
    assert not guarded.submitted


async def test_an_action_goes_under_the_account_whatever_name_it_claims(guarded, http):
    await sign_in(http, guarded)
    await http.post(guarded.url + "api/command", json={"action": "open_leg", "operator": "Harbour master"})
    assert [operator for _, operator, _ in guarded.submitted] == ["Watch 1"]


async def test_removing_an_account_ends_its_open_feed(guarded, http, tmp_path):
    await sign_in(http, guarded)
    async with asyncio.timeout(60), http.ws_connect(guarded.url + "api/feed") as page:
        write_accounts(tmp_path / "operators.txt", {})
        async for _ in page:
            await page.send_str("next")
    assert (await http.get(guarded.url + "api/feed")).status == 401


async def test_guessing_is_throttled_even_in_parallel(guarded, http):
    guesses = await asyncio.gather(*(sign_in(http, guarded, password=f"guess {n}") for n in range(8)))
    assert sorted(response.status for response in guesses) == [401] * 5 + [429] * 3
    assert (await sign_in(http, guarded)).status == 429
    stranger = await sign_in(http, guarded, name="Nobody")
    assert {await stranger.text()} == {await response.text() for response in guesses if response.status == 401}


async def test_it_answers_to_its_configured_names_only(guarded, http):
    assert (await http.get(guarded.url, headers={"Host": "VTS.example:8443"})).status == 200
    assert (await http.get(guarded.url, headers={"Host": "other.example:8443"})).status == 403
