import { checkPurposeName } from "./check-purposes.ts";
import { type Faults, quote } from "./faults.ts";
import { checkLearnedModel, type LearnedModel } from "./learned-model.ts";
import { numberOf, type Part, partsOf, textOf } from "./loose.ts";

function checkOrders(rules: Part[], faults: Faults): void {
  const ordered = rules
    .map((rule, at) => ({ pointer: `${rule.pointer}/order`, order: numberOf(rule, "order") ?? at }))
    .sort((a, b) => a.order - b.order);
  let next = 0;
  for (const { pointer, order } of ordered) {
    if (order < 0 || !Number.isInteger(order)) continue;
    if (order < next) faults.error(pointer, `two rules have the order ${order}`);
    if (order > next)
      faults.error(pointer, `rule orders run from 0 without gaps, but ${order} is given and ${next} is not`);
    next = order + 1;
  }
}

function checkScores(rule: Part, faults: Faults): void {
  const lowScore = numberOf(rule, "lowScore") ?? 0;
  const highScore = numberOf(rule, "highScore") ?? Infinity;
  if (lowScore > highScore)
    faults.error(`${rule.pointer}/lowScore`, `lowScore ${lowScore} is above highScore ${highScore}`);
  else if (highScore <= 1) {
    faults.warn(
      `${rule.pointer}/highScore`,
      `scores run from 0 to 100, so highScore ${highScore} accepts almost any pair`,
    );
  }
}

function checkWeights(rule: Part, used: Part[], faults: Faults): void {
  if (used.every(({ fields }) => fields.acceptWeight === 0)) {
    faults.error(`${rule.pointer}/rulePurpose`, "every acceptWeight is 0, so this rule can give no score");
  }
  if (used.every(({ fields }) => fields.mandatory === false)) {
    faults.warn(`${rule.pointer}/rulePurpose`, "no purpose of this rule is mandatory, so all count as mandatory");
  }
}

function checkModel(rule: Part, used: Part[], faults: Faults): void {
  const { scoring, model } = rule.fields;
  const at = `${rule.pointer}/model`;
  if (scoring !== "learned") {
    if (model !== undefined) faults.warn(at, `the model is not used, because scoring is not "learned"`);
  } else if (model === undefined) {
    faults.error(at, `a learned rule needs a model; make this rule "weighted" and run onefold learn to fit one`);
  } else if (!faults.hasErrorWithin(at)) {
    const purposeNames = used.flatMap((each) => textOf(each, "purposeName") ?? []);
    for (const { pointer, message } of checkLearnedModel(model as LearnedModel, purposeNames)) {
      faults.error(at + pointer, message);
    }
  }
}

export function checkRules(schema: Part, purposes: Map<string, Part>, faults: Faults): void {
  const rules = partsOf(schema, "Rules");
  checkOrders(rules, faults);
  for (const rule of rules) {
    checkScores(rule, faults);
    const used = partsOf(rule, "rulePurpose");
    for (const each of used) checkPurposeName(each, purposes, faults);
    if (rule.fields.scoring !== "learned" && used.length > 0) checkWeights(rule, used, faults);
    checkModel(rule, used, faults);
    const action = textOf(rule, "action") ?? "EID";
    if (action !== "EID" && action.trim().toUpperCase() === "EID") {
      faults.warn(
        `${rule.pointer}/action`,
        `the action ${quote(action)} only stores a relationship; "EID" joins records`,
      );
    }
  }
  if (!rules.some(({ fields }) => fields.active))
    faults.warn("/Rules", "no rule is active, so no records will be matched");
}
