import pytest

from fsr_obstacles.errors import FileError, FsrWarning
from fsr_obstacles.files.yaml_file import MAX_BYTES, read_document, read_yaml


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8"):
        (tmp_path / "file.yaml").write_bytes(text.encode(encoding))
        return tmp_path / "file.yaml"

    return saved


def test_numbers_read_as_people_mean_them(saved):
    values = read_yaml(saved("[1e-3, 1E3, -.5, 2., 7, true, no, 010, 1:30, 2030-01-31]"))
    assert values == [0.001, 1000.0, -0.5, 2.0, 7, True, "no", "010", "1:30", "2030-01-31"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_line_ends_and_stray_spaces_do_not_matter(saved, encoding):
    text = "---\r\n# Fußgänger\r\ndt:\u00a00.1\t# s\r\n\t\r\nsteps:\t3\r---\r\n"
    assert read_yaml(saved(text, encoding)) == {"dt": 0.1, "steps": 3}


def test_a_guessed_code_page_is_warned_of_where_it_touches_a_value(saved):
    with pytest.warns(FsrWarning, match="line 2: is read as Windows-1252"):
        assert read_yaml(saved("# é\nid: Zoë", "cp1252")) == {"id": "Zoë"}


def test_a_pasted_code_fence_is_ignored(saved):
    assert read_yaml(saved("```yaml\na: 1\n```\n")) == {"a": 1}


def test_a_merged_key_may_be_overridden(saved):
    assert read_yaml(saved("- &a {x: 1, y: 2}\n- {<<: *a, y: 3}"))[1] == {"x": 1, "y": 3}


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60))
REFUSED = {
    "# nothing\n": "is empty",
    "a: 1\nb:\n  c: 1\n  c: 2": "line 4: 'c' was already given on line 3",
    "a:\n\tb: 1": "line 2: .*indented with a tab",
    "a: [1, 2\nb: 3": "line 2: .*begins on line 1",
    "a: 1\n---\na: 2": "line 3: a second document",
    "a: !!python/name:os.getcwd": "line 1: is not valid YAML",
    "a: !!float soon": "is not valid YAML",
    "[1]: 2": "line 1: a key must be a name",
    "&a [*a]": "an alias contains itself",
    "[" * 600: "nested too deeply",
    LAUGHS: "more than 1,000,000 values",
    "#" * (MAX_BYTES + 1): "limit of 2 MB",
}


@pytest.mark.parametrize("text", REFUSED, ids=REFUSED.values())
def test_bad_yaml_is_refused_with_its_cause(saved, text):
    with pytest.raises(FileError, match=rf"file\.yaml.*{REFUSED[text]}"):
        read_yaml(saved(text))


def test_an_error_names_the_line_of_the_deepest_part_that_exists(saved):
    document = read_document(saved("name: a\nmodes:\n- weight: 1\n- rate: 2\n  weight: 3\n"))
    assert "line 5: modes[1].weight: bad" in str(document.error("modes[1].weight", "bad"))
    assert document.where("modes[1].absent").endswith("line 4")
