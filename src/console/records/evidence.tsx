// A verdict, drawn: its score between the thresholds, and what each purpose adds to it.
import type { Acceptance, Outline, PurposeExplanation, Verdict } from "../api/types.ts";
import { Badge, type Tone } from "../ui/controls.tsx";
import { number, spaced } from "../ui/format.ts";
import { Notice } from "../ui/states.tsx";

const TONES: Record<Acceptance, Tone> = { "Auto-Match": "good", Review: "warn", "No-Match": "bad" };

const AcceptanceBadge = ({ of }: { of: Verdict }) => <Badge tone={TONES[of.acceptance]}>{of.acceptance}</Badge>;

const tenths = (value: number): string => number(Math.round(value * 10) / 10);

function Gauge({ score, low, high }: { score: number; low: number; high: number }) {
  return (
    <div>
      <div className="gauge" aria-hidden>
        <span style={{ flexGrow: low }} />
        <span className="review" style={{ flexGrow: high - low }} />
        <span className="match" style={{ flexGrow: 100 - high }} />
        <i style={{ left: `${score}%` }} />
      </div>
      <p className="muted small">
        Review from {number(low)}, automatic from {number(high)}
      </p>
    </div>
  );
}

interface Bar {
  /** Where the track and its fill end, and where the fill starts, in percent of the width. */
  track: number;
  from: number;
  width: number;
  against: boolean;
  text: string;
}

/** A purpose can earn its part of the weight, and earns as much of that as its values are alike. */
function weightedBars(purposes: PurposeExplanation[]): Bar[] {
  const total = purposes.reduce((sum, { weight }) => sum + weight, 0) || 1;
  const most = Math.max(...purposes.map(({ weight }) => weight)) || 1;
  return purposes.map(({ weight, score }) => ({
    track: (100 * weight) / most,
    from: 0,
    width: (score * weight) / most,
    against: false,
    text: weight === 0 ? "not counted" : `${tenths((score * weight) / total)} of ${tenths((100 * weight) / total)}`,
  }));
}

/** A learned weight is evidence in bits, for a match or against it. */
function learnedBars(purposes: PurposeExplanation[]): Bar[] {
  const most = Math.max(1, ...purposes.map(({ weight }) => Math.abs(weight)));
  return purposes.map(({ weight }) => {
    const width = (50 * Math.abs(weight)) / most;
    const text = weight === 0 ? "no evidence" : `${weight < 0 ? "−" : "+"}${tenths(Math.abs(weight))} bits`;
    return { track: 100, from: weight < 0 ? 50 - width : 50, width, against: weight < 0, text };
  });
}

function Shares({ purposes, isLearned }: { purposes: PurposeExplanation[]; isLearned: boolean }) {
  const bars = isLearned ? learnedBars(purposes) : weightedBars(purposes);
  return (
    <ul className="shares" aria-label="Each purpose's share of the score">
      {purposes.map(({ purposeName, a, b, score }, at) => {
        const { track, from, width, against, text } = bars[at]!;
        return (
          <li key={at} title={`${a ?? "(missing)"}\n${b ?? "(missing)"}`}>
            <span>
              {spaced(purposeName)}{" "}
              <span className="muted small">
                {a === null || b === null ? "missing" : `${Math.floor(score)}% alike`}
              </span>
            </span>
            <span className="numeric small">{text}</span>
            <span className={isLearned ? "bar centred" : "bar"}>
              <span className="track" style={{ width: `${track}%` }} />
              <span className={against ? "fill against" : "fill"} style={{ left: `${from}%`, width: `${width}%` }} />
            </span>
          </li>
        );
      })}
    </ul>
  );
}

export function Evidence({ verdict, rules }: { verdict: Verdict; rules: Outline["rules"] }) {
  const { score, rule, explanation } = verdict;
  const deciding = explanation.find(({ order }) => order === rule?.order);
  const isLearned = rules.find(({ order }) => order === rule?.order)?.scoring === "learned";
  const silent =
    deciding?.purposes.filter(({ a, b, weight }) => isLearned && weight === 0 && (a === null || b === null)) ?? [];
  return (
    <div className="stack">
      <div>
        <div className="row spread">
          <span className="score">{number(score)}</span>
          <span className="row">
            {verdict.action !== "EID" && <Badge>{verdict.action}</Badge>}
            <AcceptanceBadge of={verdict} />
          </span>
        </div>
        <p className="muted">
          {rule
            ? [`Rule ${rule.order}`, rule.actionText || (isLearned && "learned from the data")]
                .filter(Boolean)
                .join(": ")
            : "No rule applies to these two."}
        </p>
      </div>
      {rule && <Gauge score={score} low={rule.lowScore} high={rule.highScore} />}
      {deciding?.veto && <Notice tone="warn">{deciding.veto}</Notice>}
      {deciding && (
        <Shares purposes={deciding.purposes.filter((each) => !silent.includes(each))} isLearned={isLearned} />
      )}
      {silent.length > 0 && (
        <p className="muted small">
          Missing, and so no evidence: {silent.map(({ purposeName }) => spaced(purposeName)).join(", ")}.
        </p>
      )}
      {isLearned && (
        <p className="muted small">The score is the chance of a match. Each bit doubles or halves the odds.</p>
      )}
    </div>
  );
}
