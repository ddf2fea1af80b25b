// In real VS Code: the lambda calculus, and Kleene algebra with tests.

import assert from "node:assert/strict";
import { eventually } from "./driver/eventually.mjs";
import { scenariosIn } from "./driver/scenarios.mjs";

const scenario = scenariosIn({
  files: {
    "church.lam": "zero s z = z\nsucc n s z = s (n s z)\ntwo = succ (succ zero)\none = succ zero = two\nsucc zero\n",
    "loop.kat": "tests b c\nactions p q\ncheck p + q = q + p\ncheck p; q = q; p\nlet l = while b do { p; while c do q }\n",
  },
});

scenario("a hover names a Church numeral, and a false claim is marked", async (workbench) => {
  const source = await workbench.openFile("church.lam");
  await workbench.showsLanguage("Lambda calculus");
  await source.showsErrors(1);
  await source.hoverShows("t‸wo :", /the Church numeral 2/);
});

scenario("the steps of one term have their redexes underlined", async (workbench) => {
  const source = await workbench.openFile("church.lam");
  await source.showsErrors(1);
  await source.goTo(5, 3);
  await workbench.codeAction("Show steps");
  await workbench.view("Steps").shows(/^\\s\. \\z\. s z$/m);
  const underlined = () =>
    workbench.page
      .locator(".view-line span span")
      .evaluateAll((spans) => spans.filter((it) => it.computedStyleMap().get("text-decoration-line") + "" === "underline"))
      .then((spans) => spans.length);
  await eventually(async () => assert.ok((await underlined()) > 0));
});

scenario("a true claim says holds, a false one is marked, and a loop is denested", async (workbench) => {
  const source = await workbench.openFile("loop.kat");
  await source.shows(/q \+ p\s*holds/);
  await source.showsErrors(1);
  await source.showsInColour();
  await source.goTo(5, 11);
  await workbench.codeAction("Denest loop");
  await source.shows(/while b or c do/);
});
