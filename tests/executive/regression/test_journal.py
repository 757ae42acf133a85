from executive.regression.journal import Journal
from executive.regression.record import Record


def record(name, result):
    return Record(name, "doors", 0, {}, (), "", result)


def test_records_come_back_in_the_order_of_the_cases(tmp_path):
    first, second = record("a", {"outcome": "opened"}), record("b", {"outcome": "blocked"})
    with Journal(tmp_path) as journal:
        journal.add(2, "second", second)
        journal.add(0, "first", first)
        with Journal(tmp_path) as rival:
            rival.add(0, "other", record("other", None))
        assert list(journal.records(range(3))) == [first, second]


def test_resuming_keeps_whole_results_and_neither_errors_nor_a_torn_line(tmp_path):
    with Journal(tmp_path) as journal:
        for number, (name, result) in enumerate([("whole", {"a": 1}), ("crash", None), ("torn", {"a": 2})]):
            journal.add(number, name, record(name, result))
    journal.path.write_bytes(journal.path.read_bytes()[:-9])
    with Journal(tmp_path, resume=True) as resumed:
        assert [resumed.has_result(name) for name in ("whole", "crash", "torn")] == [True, False, False]
        assert resumed.earlier_result("whole") == {"a": 1}
    with Journal(tmp_path) as fresh:
        assert not fresh.has_result("whole")
