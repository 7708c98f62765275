import type { UseQueryResult } from "@tanstack/react-query";
import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Button, type Tone } from "./controls.tsx";

export function Empty({
  icon: Icon,
  title,
  children,
  action,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}) {
  return (
    <div className="empty">
      <span className="emblem">
        <Icon />
      </span>
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
      {action}
    </div>
  );
}

const ICONS = { good: CircleCheck, warn: TriangleAlert, bad: CircleAlert, accent: Info };

export function Notice({ tone, children, action }: { tone: Tone; children: ReactNode; action?: ReactNode }) {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      <Icon />
      <div>{children}</div>
      {action}
    </div>
  );
}

export const Failure = ({ error, retry }: { error: Error | null; retry?: () => unknown }) =>
  error && (
    <Notice tone="bad" action={retry && <Button onClick={() => retry()}>Try again</Button>}>
      {error.message}
    </Notice>
  );

export const Loading = () => (
  <div className="skeleton" role="status" aria-label="Loading">
    <span />
    <span />
    <span />
  </div>
);

/** What a query has read, or that it is loading or has failed. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}) {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failure error={query.error} retry={query.refetch} /> : <Loading />;
}

/** Without a `share` it shows only that work goes on. */
export const Progress = ({ label, detail, share }: { label: string; detail?: string; share?: number }) => (
  <label className="progress">
    <span>{label}</span>
    <span className="muted">{detail}</span>
    <progress value={share} />
  </label>
);
