//! `@FILE`: one matrix as many programs save it, and tables that read files.

use crate::support::Desk;

const ASK: &str = "qref eval markov-chain 'generator=@my q (1).txt' --only 'stationary[0]' --arith exact";

#[test]
fn a_matrix_is_read_however_it_is_saved() {
    let utf16: Vec<u8> = "\u{feff}-1.5\t1.5\r\n2\t-2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        "-1.5,1.5\n2,-2",
        "\u{feff}Rates of 2026\r\n\r\n;up;down;\r\nup;−1,5;1,5;\r\ndown;2;-2;\r\nSource: the log;;;\r\n",
        ",0,1\n0,-1.5,1.5\n1,2,-2\n",
        "\"\",\"V1\",\"V2\"\n\"1\",-1.5,1.5\n\"2\",2,-2\n",
        "state,a,b,Total\na,-1.5,1.5,0\nb,2,-2,0\nTotal,0.5,-0.5,0\n",
        ",3/2\n2,\n",
        "# written by numpy\n-1.500e+00 1.500e+00\n 2.000e+00 -2.000e+00\n",
        "| | a | b |\n|---|---|---|\n| a | - | 1.5 |\n| b | 2 | - |\n",
        "from,to,rate\n0,1,1\n1,0,2\n0,1,0.5\n",
        "rate,to,note,from,\n1.5,1.0,up,0.0,\n2,0,down,1,\n",
        "[[-1.5, 1.5],\n [2, -2]]\n",
        "[-1.5, 1.5]\n[2, -2]\n",
        "Here it is:\n```json\n{\"name\": \"pump\", \"generator\": [[\"-3/2\", 1.5], [2, -2],]}\n```\n",
        "array([[-1.5,  1.5],\n       [ 2. , -2. ]])",
        "%%MatrixMarket matrix coordinate real general\n% rates\n2 2 2\n2 1 2\n1 2 1.5D0\n",
        "%%MatrixMarket matrix array real general\r\n2 2\r\n-1.5\r\n2\r\n1.5\r\n-2\r\n",
    ];
    let desk = Desk::new();
    for bytes in texts.iter().map(|text| text.as_bytes()).chain([&utf16[..]]) {
        desk.write("my q (1).txt", bytes);
        desk.run(ASK).exits(0).says("= 4/7").says("was read as 2 × 2");
    }
    desk.write("my q (1).txt", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n");
    desk.run(ASK).exits(0).says("= 1/3");
}

#[test]
fn a_damaged_file_is_refused_with_its_line() {
    let desk = Desk::new();
    desk.run(ASK).exits(2).says("my q (1).txt");
    for (text, cause) in [
        ("", "no numbers"),
        ("-1,1\n2\n", "line 2: it has 1 cells"),
        ("-1,1\n2,NaN\n", "line 2: `NaN` is not a number"),
        ("-1,1,0\nsee,the,note\n0,1,-1\n", "line 2"),
        ("[[-1,1],[2,null]]", "not a number"),
        ("[[-1,1],[2,", "cut off"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "declares 2 entries, and has 1"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "line 3"),
        ("%%MatrixMarket matrix coordinate real general\n99999999999 99999999999 0\n", "past the limit"),
        ("%%MatrixMarket matrix coordinate complex general\n", "allowed is"),
        ("PK\x03\x04", "not text"),
    ] {
        desk.write("my q (1).txt", text);
        desk.run(ASK).exits(2).says(cause);
    }
}

#[test]
fn any_list_may_be_a_file() {
    let desk = Desk::new();
    desk.write("p.csv", "chance\n0.25\n0.75\n");
    desk.write("two.json", "[1, 2]");
    desk.write("s.csv", "-2,1\n0,-3\n");
    for (typed, read) in [
        ("batch-loss capacity=5 demand=1,2 rate=0.25,0.75", "batch-loss capacity=5 demand=@two.json rate=@p.csv"),
        ("group-loss servers=3 rate=1 sizes=0.25,0.75", "group-loss servers=3 rate=1 sizes=@p.csv"),
        (
            "closed-network population=3 demand=0.25,0.75 servers=1,2",
            "closed-network population=3 demand=@p.csv servers=@two.json",
        ),
        (
            "mg1k capacity=3 rate=1 'service=phase([0.25,0.75],[[-2,1],[0,-3]])'",
            "mg1k capacity=3 rate=1 'service=phase(@p.csv, @s.csv)'",
        ),
    ] {
        let results =
            |line: &str| desk.run(&format!("qref eval {line} --format json")).exits(0).json()["results"].clone();
        assert_eq!(results(typed), results(read));
        desk.run(&format!("qref audit {read} --self")).exits(0);
    }
    desk.run("qref eval batch-loss capacity=5 demand=1 rate=@s.csv").exits(2);
}

#[test]
fn verify_finds_a_tables_file_from_anywhere_and_notices_a_change() {
    let desk = Desk::new();
    desk.run("mkdir -p work/data work/out").exits(0);
    desk.write("work/data/q.csv", "-1,1\n2,-2\n");
    desk.write(
        "work/data/spec.toml",
        "model = 'markov-chain'\n[params]\ngenerator = '@q.csv'\nstart = 0\ntime = '1..4'\n",
    );
    desk.run("cd work && qref table data/spec.toml --out out/t.csv").exits(0);
    desk.run("cd work && for i in 1 2; do qref table data/spec.toml --shard $i/2 --out out/$i.csv; done").exits(0);
    assert!(desk.read("work/out/t.csv").contains("\n@q.csv,0,1,"));
    desk.run("mv work moved && qref merge moved/out/[12].csv --out all.csv && cmp all.csv moved/out/t.csv").exits(0);
    desk.run("qref verify all.csv moved/out").exits(0);
    desk.write("moved/data/q.csv", "-1,1\n2,-2.0\n");
    desk.run("qref verify moved/out/t.csv").exits(1).says("q.csv has changed");
    desk.run("qref merge moved/out/[12].csv --out again.csv").exits(2).says("q.csv has changed");
    desk.run("qref table moved/data/spec.toml --out moved/out/t.csv --resume").exits(2);
}
