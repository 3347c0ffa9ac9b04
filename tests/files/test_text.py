import pytest

from vtsguard.errors import InputError
from vtsguard.files.text import MAX_FILE_BYTES, read_text

WESTERN = 'name = "Seine à Vernon, Göta älv, ÆRØ"\nfrom = "55°03\'N"\n'
CYRILLIC = 'name = "ВолгоБалт 210, Пётр и Ёлка, № 5"\nfrom = "55°03\' с.ш."\n'


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "file").write_bytes(data)
        return read_text(tmp_path / "file")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_form_of_unicode_gives_the_same_text(read, encoding):
    assert read((WESTERN + CYRILLIC).encode(encoding)) == WESTERN + CYRILLIC


@pytest.mark.parametrize(
    ("text", "code_page"),
    [(WESTERN, "cp1252"), ("55º03’ area m²", "cp1252"), (CYRILLIC, "cp1251"), ("М-СП", "cp1251"), ("ДОН", "cp1251")],
)
def test_the_words_tell_the_code_page(read, text, code_page):
    assert read(text.encode(code_page)) == text


@pytest.mark.parametrize(
    "second_line",
    ["Białystok".encode("cp1250"), "東京丸".encode("cp932"), "长江一号".encode("gbk"), "Göta ".encode() + b"\xe4lv"],
)
def test_other_code_pages_and_mixtures_are_refused_by_line(read, second_line):
    with pytest.raises(InputError, match=r"line 2 .* save the file as UTF-8"):
        read(b"name\n" + second_line)


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_any_line_end_counts_once(read, end):
    assert read(f"a{end}b{end}".encode()) == "a\nb\n"


def test_what_a_web_page_adds_is_taken_out_and_lines_keep_their_numbers(read):
    assert read("```toml\na\u00a0=\u200b 1\n```\n".encode()) == "\na = 1\n\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b" \r\n", "empty"), (b"PK\x03\x04....", "workbook"), (b"\xff\xfea\x00b", "unknown encoding")],
)
def test_a_file_that_holds_no_text_says_why(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_a_huge_file_is_refused(read):
    with pytest.raises(InputError, match="limit of 32 MB"):
        read(b"x" * (MAX_FILE_BYTES + 1))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="a folder"):
        read_text(tmp_path)
