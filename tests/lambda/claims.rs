//! What a run makes of claims, and the definition that was meant to be one.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::client::{Client, range};
use crate::support::on_text;

#[test]
fn a_run_with_an_undecided_claim_prints_its_terms_and_fails() {
    let text = "loop = (\\x. x x) (\\x. x x) = 1\n6 * 7";
    for how in ["", " --strategy value", " --via asm", " --via core"] {
        let output = on_text(&format!("run --fuel 5000{how}"), "lambda", text);
        assert_eq!(output.status, 3, "{how}");
        assert_eq!(output.stdout, "42\n");
        assert_eq!(
            output.stderr,
            "<stdin>:1:30: run-time error: this claim is undecided: out of fuel after 5000 steps\n"
        );
    }

    let both = on_text("run --fuel 5000", "lambda", &format!("wrong = 1 = 2\n{text}"));
    assert!(both.status == 3 && both.stderr.contains("not-equivalent"), "{both:?}");
    assert_eq!(on_text("run", "lambda", "right = 1 + 1 = 2").status, 0);
}

#[test]
fn a_redefinition_shows_the_earlier_one_and_how_to_write_a_claim() {
    let output = on_text("check", "lambda", "I x = x\nI y = y\n");
    assert_eq!(output.status, 0);
    expect![[r#"
        warning[redefined-name]: this defines `I` again, and claims nothing about the earlier `I`
          ┌─ <stdin>:2:1
          │
        1 │ I x = x
          │ - the earlier definition
        2 │ I y = y
          │ ^ from the next item on, `I` means this
          │
          = hint: to claim that the sides are equal, give the claim a name: `claim = I y = …`
          = hint: to define something new, choose another name

    "#]]
    .assert_eq(&output.stdout);
}

/// The edits of the quick fixes on the second line.
fn fixes(text: &str) -> Vec<Value> {
    const URI: &str = "file:///claims.lam";
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}});
    let mut client = Client::start(json!({"textDocument": {"codeAction": literals}}));
    client.open(URI, "lambda", text);
    let context = json!({"diagnostics": client.diagnostics(URI, Some(1))});
    let params = json!({"textDocument": {"uri": URI}, "range": range(1, 0, 1, 1), "context": context});
    let actions = client.request("textDocument/codeAction", params);
    let quick = actions.as_array().unwrap().iter().filter(|action| action["kind"] == "quickfix");
    quick.map(|action| action["edit"]["changes"][URI].clone()).collect()
}

#[test]
fn the_fix_names_the_claim_unless_the_new_definition_is_used() {
    let inserting = |text: &str| [json!([{"range": range(1, 0, 1, 0), "newText": text}])];
    assert_eq!(fixes("I x = x\nI y = y\n"), inserting("claim = "));
    assert_eq!(fixes("I x = x\nI y = y\nclaim 1\n"), inserting("claim2 = "));
    assert_eq!(fixes("I x = x\nI y = y\nI 1\n"), [] as [Value; 0]);
}

#[test]
fn the_warning_follows_the_earlier_definition_as_it_comes_and_goes() {
    const URI: &str = "file:///edited.lam";
    let mut client = Client::start(json!({}));
    client.open(URI, "lambda", "J x = x\nI y = y\n");
    assert_eq!(client.diagnostics(URI, Some(1)), json!([]));
    client.edit(URI, 2, range(0, 0, 0, 1), "I");
    assert_eq!(client.diagnostics(URI, Some(2))[0]["code"], "redefined-name");
    client.edit(URI, 3, range(0, 0, 1, 0), "");
    assert_eq!(client.diagnostics(URI, Some(3)), json!([]));
}
