use crate::support::{Desk, Output};
use serde_json::json;

/// B(1, 1/4) = 1/5 and B(2, 1) = 1/5. B(1, 3) is 3/4, not 0.7.
const CLEAN: &str = "servers,load,blocking\n1,0.25,0.2\n2,1,0.2\n1,3,0.7\n";

fn audit(contents: impl AsRef<[u8]>, options: &str) -> Output {
    let desk = Desk::new();
    desk.write("file", contents);
    desk.run(&format!("qref audit erlang-b file {options}"))
}

fn counts(output: &Output) -> [u64; 3] {
    ["cases", "failed", "unreadable"].map(|count| output.json()["summary"][count].as_u64().unwrap())
}

fn workbook() -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Notes").unwrap();
    let sheet = book.add_worksheet();
    sheet.write_row(2, 1, ["Servers", "Load", "Blocking"]).unwrap();
    sheet.write_row_matrix(3, 1, [[1.0, 0.25, 0.2], [2.0, 1.0, 0.2], [1.0, 3.0, 0.7]]).unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn files_as_people_save_them_read_as_the_clean_one() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let texts = [
        CLEAN.into(),
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ";").replace('.', ","),
        "servers,load,blocking\n1,\"0,25\",\"0,2\"\n2,1,\"0,2\"\n1,3,\"0,7\"".into(),
        "Erlang B, March\n,,\n\n SERVERS , Load (Erl),Blocking,by\n1.0,0.25,20%,me\n\n2,1,20\\%,\n,,\n1,3,70 %,\n".into(),
        "servers;load;blocking (%)\n1;0,25;20\n2;1;20\nservers;load;blocking (%)\n1;3;70\n".into(),
        "# Results\n\n| **servers** | load | blocking |\n|---:|:--|---|\n| 1 | 0.25 | 0.2 |\n| 2 | 1 | 2E-01 |\n| 1 | 3 | 0.7 |\n".into(),
        r#"[{"servers":1,"load":0.25,"blocking":0.2},{"load":"1","servers":2,"blocking":0.2,},{"params":{"servers":1,"load":3},"results":{"blocking":0.7}}]"#.into(),
        "// mine\n{\"servers\":1,\"load\":0.25,\"blocking\":0.2}\n\n{\"servers\":2,\"load\":1,\"blocking\":0.2}\n{\"servers\":1,\"load\":3,\"blocking\":0.7}".into(),
        r#"{"title":"x","rows":[{"servers":1,"load":0.25,"blocking":0.2},{"servers":2,"load":1,"blocking":0.2},{"servers":1,"load":3,"blocking":0.7}]}"#.into(),
    ];
    let binary = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        [b"R\xe9sum\xe9\n", CLEAN.as_bytes()].concat(),
        workbook(),
    ];
    for contents in texts.map(String::into_bytes).into_iter().chain(binary) {
        let output = audit(&contents, "--format json");
        assert_eq!((output.code, counts(&output)), (1, [3, 1, 0]), "{}", String::from_utf8_lossy(&contents));
        let failure = &output.json()["failures"][0];
        assert_eq!((&failure["params"], &failure["expected"]), (&json!({"servers": "1", "load": "3"}), &json!("0.75")));
    }
}

#[test]
fn each_kind_of_wrong_value_has_its_verdict_and_the_nearest_double_passes() {
    let rows = "1,1,NaN\n1,1,#NUM!\n1,1,inf\n1,1,0\n1,1,-1e-9\n1,1,0.5000001\n1,1,0.5\n300,1,0\n1,5e-324,5e-324\n1,1,see note\n1,x,0.5\n1,1,\n1,1,0,5\n";
    let output = audit(format!("servers,load,blocking\n{rows}"), "--format json").exits(1);
    let verdicts: Vec<_> =
        output.json()["failures"].as_array().unwrap().iter().map(|failure| failure["verdict"].clone()).collect();
    assert_eq!(verdicts, ["nan", "nan", "overflow", "underflow", "out-of-range", "inaccurate"]);
    assert_eq!(counts(&output), [9, 6, 4]);
    assert_eq!(output.json()["unreadable"][0]["place"], "line 11, column 3");
}

#[test]
fn errors_are_measured_in_ulps_at_the_very_doubles() {
    let three_ulps_up = format!("servers,load,blocking\n1,1,{}\n", 0.5 + 1.5 * f64::EPSILON);
    audit(&three_ulps_up, "--max-ulps 3").exits(0);
    assert_eq!(
        audit(&three_ulps_up, "--max-ulps 2.9 --format json").exits(1).json()["failures"][0]["ulps"].as_f64(),
        Some(3.0)
    );
    // At the decimal 0.999999999999 the mean queue is 999999999998; at the double it is not.
    let (desk, load) = (Desk::new(), 0.999999999999f64);
    desk.write("f.csv", format!("load,mean_queue\n{load},{}\n{load},999999999998\n", load * load / (1.0 - load)));
    let report = desk.run("qref audit erlang-c f.csv servers=1 --format json").json();
    assert_eq!(
        (report["summary"]["failed"].as_u64(), &report["failures"][0]["verdict"]),
        (Some(1), &json!("ill-conditioned"))
    );
}

#[test]
fn a_printed_table_is_judged_to_its_last_digit() {
    // One server carries B/(1 − B); two carry 1 at 20%.
    let table = "\u{feff}Erlang B,,,\nOffered load,,,\n(N),2%,20%,50%\n,0.02,0.2,0.5\n1,0.0204,0.25,1\n,,,\n2.0,0.22,1.02,\\\\\n";
    let bare = "| N | 2 | 20 | 50 |\n|---|---|---|---|\n| 1 | .0204 | .25 | 1 |\n| 2 | .22 | 1.02 | ? |\n";
    for contents in [table, bare] {
        let output = audit(contents, "--wide servers,blocking,load --printed --format json").exits(1);
        assert_eq!(
            (counts(&output), &output.json()["failures"][0]["params"]),
            ([5, 1, 1], &json!({"servers": "2", "blocking": "0.2"}))
        );
    }
    // Exactly one unit off is still a pass.
    audit("servers,load,blocking\n1,0.25,0.21\n", "--printed").exits(0);
}

#[test]
fn what_is_ambiguous_or_missing_names_the_option_that_settles_it() {
    let thousand = "servers;load;blocking\n1;1,000;1/2\n";
    audit(thousand, "").exits(2).says("line 2, column 2").says("--decimal");
    audit(thousand, "--decimal comma").exits(0);
    audit("N,A,B\n1,1,0.5\n", "").exits(2).says("--map");
    audit("N,A,B\n1,1,0.5\n", "--map N=servers --map A=load --map B=blocking").exits(0);
    audit("servers,blocking\n1,0.5\n", "").exits(2).says("load=");
    audit("servers,blocking\n1,0.5\n", "load=1").exits(0);
    audit("[{\"servers\":1,\"load\":1,\"blocking\":0.5},", "").exits(2).says("cut off");
    audit("servers,load,blocking\n1,\"1,0.5\n1,1,0.5\n1,1,0.5\n1,1,0.5\n", "").exits(2).says("quote");
    audit(vec![b'1'; 5 << 20], "").exits(2).says("limit");
    audit("", "").exits(2).says("empty");
}

#[test]
fn another_convention_is_recognised() {
    for (model, made, read, hint) in [
        (
            "engset",
            "servers=1..6 sources=9 alpha=0.25 --only time_congestion",
            "--map time_congestion=blocking",
            "match `time_congestion`",
        ),
        ("erlang-b", "servers=2..5 load=7..9 --only blocking", "--map servers=load --map load=servers", "swapped"),
        ("engset", "servers=1..6 sources=9 alpha=0.25 --only blocking", "--map alpha=load", "`load` taken as `alpha`"),
    ] {
        Desk::new().run(&format!("qref audit {model} <(qref table {model} {made}) {read}")).exits(1).says(hint);
    }
    let desk = Desk::new();
    desk.write(
        "f.csv",
        (1..9).fold("capacity,blocking\n".to_owned(), |text, n| format!("{text}{n},{}\n", 1.0 / f64::from(n + 2))),
    );
    desk.run("qref audit mg1k f.csv rate=1 'service=exp(1)'").exits(1).says("capacity + 1");
}

#[test]
fn a_baseline_fails_only_on_what_got_worse() {
    let desk = Desk::new();
    desk.write("f.csv", CLEAN.replace("0.7", "0.75001"));
    desk.run("qref audit erlang-b f.csv --format json > base.json").exits(1);
    for (contents, code) in [
        (CLEAN.replace("0.7", "0.75001"), 0),
        (CLEAN.replace("0.7", "0.7500001"), 0),
        (CLEAN.into(), 1),
        (CLEAN.replace("0.7", "0.75\n1,1,0.4"), 1),
        (CLEAN.replace("0.7", "?"), 1),
    ] {
        desk.write("f.csv", contents);
        desk.run("qref audit erlang-b f.csv --baseline base.json").exits(code);
    }
}

const MARKUP: &str = "servers,load,blocking\n1,1,0.5\n2,1,0.3\n1,3,<img src=x onerror=alert(1)>\n1,3,=SUM(A1)\n";

#[test]
fn text_from_the_file_stays_text() {
    let desk = Desk::new();
    desk.write("f.csv", MARKUP);
    desk.run("qref audit erlang-b f.csv --format csv --html r.html").exits(1).says(",'=SUM(A1),");
    assert!(desk.read("r.html").contains("&lt;img") && !desk.read("r.html").contains("<img"));
}

#[test]
#[ignore = "needs Chromium; `make browser-test` runs it"]
fn the_page_lays_out_in_a_browser() {
    let desk = Desk::new();
    desk.write("f.csv", MARKUP);
    desk.run("qref audit erlang-b f.csv --html r.html").exits(1);
    desk.write("probe.html", include_str!("../data/probe.html"));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let as_root = "$([ $(id -u) = 0 ] && echo --no-sandbox)";
    let page = desk.run(&format!("chromium {flags} {as_root} --allow-file-access-from-files --user-data-dir=profile --dump-dom file://$PWD/probe.html"));
    page.exits(0).says("summary: 2 cases, 1 failed (1 inaccurate), 2 unreadable; cells: 2; colours: 2; dots: 2; images: 0; markup as text: true; fits: true");
}
