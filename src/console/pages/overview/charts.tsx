import { ChartColumn } from "lucide-react";
import {
  Bar,
  BarChart,
  CartesianGrid,
  LabelList,
  ReferenceLine,
  ResponsiveContainer,
  Tooltip,
  XAxis,
  YAxis,
} from "recharts";
import type { Overview } from "../../api/types.ts";
import { Select } from "../../ui/controls.tsx";
import { number, shortNumber } from "../../ui/format.ts";
import { useParam } from "../../ui/hooks.ts";
import { Card } from "../../ui/layout.tsx";
import { Empty } from "../../ui/states.tsx";

type Rule = Overview["rules"][number];

const HEIGHT = 220;
const LARGEST_SIZE = 10;
const AXIS = { tickLine: false, axisLine: false, tick: { fill: "var(--muted)", fontSize: 12 } };
const TOOLTIP = {
  cursor: { fill: "var(--hover)" },
  isAnimationActive: false,
  formatter: (value: unknown) => number(Number(value)),
  itemStyle: { color: "var(--text)", padding: 0 },
  contentStyle: { background: "var(--surface)", border: "1px solid var(--line)", borderRadius: 8, fontSize: 13 },
};

export const estimateNote = (estimated: boolean): string => (estimated ? " Estimated from a sample." : "");

const linksOf = ({ bins }: Rule): number => bins.reduce((sum, bin) => sum + bin.autoMatch + bin.review, 0);

const tallestOf = ({ bins }: Rule): number => Math.max(...bins.map((bin) => bin.autoMatch + bin.review));

/** Most links score 100, and on a plain scale would flatten the doubtful ones. */
const isLogarithmic = (rule: Rule): boolean => tallestOf(rule) > 100;

function logarithmicAxis(rule: Rule) {
  const powers = Array.from({ length: Math.ceil(Math.log10(tallestOf(rule))) }, (_, at) => 10 ** (at + 1));
  return { scale: "symlog" as const, ticks: [0, ...powers], domain: [0, powers.at(-1)!] };
}

function Histogram({ rule }: { rule: Rule }) {
  const { bins, lowScore, highScore } = rule;
  const first = Math.max(0, Math.floor((lowScore - 1) / 5) * 5);
  // A bar covers the scores from its own up to the next, and 100 joins the last.
  const data = Array.from({ length: 100 - first }, (_, at) => {
    const own = bins.filter(({ score }) => Math.min(score, 99) === first + at);
    const sum = (kind: "review" | "autoMatch") => own.reduce((total, bin) => total + bin[kind], 0);
    return { middle: first + at + 0.5, review: sum("review"), autoMatch: sum("autoMatch") };
  });
  const step = first < 50 ? 10 : 5;
  const ticks = Array.from({ length: Math.floor((100 - first) / step) + 1 }, (_, at) => 100 - at * step).toReversed();
  return (
    <ResponsiveContainer height={HEIGHT}>
      <BarChart data={data} barCategoryGap="12%" margin={{ top: 20, right: 14 }} title="Links by score">
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis {...AXIS} dataKey="middle" type="number" domain={[first, 100]} ticks={ticks} />
        <YAxis
          {...AXIS}
          {...(isLogarithmic(rule) && logarithmicAxis(rule))}
          width={40}
          allowDecimals={false}
          tickFormatter={shortNumber}
        />
        <Tooltip {...TOOLTIP} labelFormatter={(middle) => `Scores from ${Math.floor(Number(middle))}`} />
        <Bar dataKey="review" name="Review" stackId="links" fill="var(--chart-warn)" isAnimationActive={false} />
        <Bar dataKey="autoMatch" name="Auto-Match" stackId="links" fill="var(--chart-good)" isAnimationActive={false} />
        {[...new Set([lowScore, highScore])].map((score) => (
          <ReferenceLine
            key={score}
            x={score}
            stroke="var(--muted)"
            strokeDasharray="4 3"
            label={{ value: number(score), position: "top", fill: "var(--text)", fontSize: 12 }}
          />
        ))}
      </BarChart>
    </ResponsiveContainer>
  );
}

export function Scores({ rules, estimated }: Pick<Overview, "rules" | "estimated">) {
  const [chosen, choose] = useParam("rule");
  const rule =
    rules.find(({ order }) => String(order) === chosen) ?? rules.toSorted((a, b) => linksOf(b) - linksOf(a))[0];
  const choices = rules.map(({ order, actionText }) => [String(order), actionText || `Rule ${order}`] as const);
  return (
    <Card
      title="Scores"
      note={`Links by score${rule && isLogarithmic(rule) ? ", on a logarithmic scale" : ""}.${estimateNote(estimated)}`}
      actions={
        rule &&
        rules.length > 1 && <Select bare label="Rule" value={String(rule.order)} choices={choices} onChange={choose} />
      }
    >
      {rule && linksOf(rule) > 0 ? (
        <>
          <Histogram rule={rule} />
          <ul className="legend">
            <li className="review">Review, from {number(rule.lowScore)}</li>
            <li className="match">Auto-Match, from {number(rule.highScore)}</li>
          </ul>
        </>
      ) : (
        <Empty icon={ChartColumn} title="No links yet">
          No two differing records have reached this rule’s lower threshold.
        </Empty>
      )}
    </Card>
  );
}

export function Sizes({ sizes, estimated }: Pick<Overview, "sizes" | "estimated">) {
  const data = Array.from({ length: Math.max(4, sizes.at(-1)?.size ?? 0) }, (_, at) => ({
    name: at + 1 === LARGEST_SIZE ? `${LARGEST_SIZE}+` : String(at + 1),
    entities: sizes.find(({ size }) => size === at + 1)?.entities ?? 0,
  }));
  return (
    <Card title="Entity sizes" note={`Entities by their number of records.${estimateNote(estimated)}`}>
      <ResponsiveContainer height={HEIGHT + 24}>
        <BarChart data={data} margin={{ top: 20 }} title="Entities by their number of records">
          <XAxis {...AXIS} dataKey="name" interval={0} axisLine={{ stroke: "var(--line)" }} />
          <Tooltip {...TOOLTIP} labelFormatter={(size) => <>Records: {size}</>} />
          <Bar
            dataKey="entities"
            name="Entities"
            fill="var(--chart)"
            maxBarSize={44}
            radius={[3, 3, 0, 0]}
            isAnimationActive={false}
          >
            <LabelList
              position="top"
              fill="var(--muted)"
              fontSize={11}
              formatter={(count) => shortNumber(Number(count))}
            />
          </Bar>
        </BarChart>
      </ResponsiveContainer>
    </Card>
  );
}
