import type { ReactNode } from "react";

interface PageProps {
  title: string;
  lead?: ReactNode;
  above?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, lead, above, actions, children }: PageProps) {
  return (
    <div className="page">
      <title>{`${title} · onefold`}</title>
      <header className="page-head">
        <div>
          {above}
          <h1>{title}</h1>
          {lead && <p className="muted">{lead}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

interface CardProps {
  title?: string;
  note?: ReactNode;
  actions?: ReactNode;
  /** The content reaches the card's edges, as a table does. */
  flush?: boolean;
  children: ReactNode;
}

export function Card({ title, note, actions, flush, children }: CardProps) {
  return (
    <section className="card">
      {title && (
        <header>
          <div>
            <h2>{title}</h2>
            {note && <p className="muted small">{note}</p>}
          </div>
          {actions}
        </header>
      )}
      <div className={flush ? undefined : "card-body"}>{children}</div>
    </section>
  );
}

/** Content that may scroll, and so must be reachable by keyboard. */
export const Scroll = ({ label, tall, children }: { label: string; tall?: boolean; children: ReactNode }) => (
  <div className={tall ? "scroll tall" : "scroll"} tabIndex={0} role="group" aria-label={label}>
    {children}
  </div>
);

export type Heading = string | { text: string; kind: "numeric" | "unseen" | "pinned" };

export const numeric = (text: string): Heading => ({ text, kind: "numeric" });
/** A heading for screen readers only. */
export const unseen = (text: string): Heading => ({ text, kind: "unseen" });

export function Table({
  label,
  head,
  tall,
  children,
}: {
  label: string;
  head: Heading[];
  tall?: boolean;
  children: ReactNode;
}) {
  return (
    <Scroll label={label} tall={tall}>
      <table>
        <thead>
          <tr>
            {head.map((heading, at) => (
              <th key={at} scope="col">
                {typeof heading === "string" ? heading : <div className={heading.kind}>{heading.text}</div>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </Scroll>
  );
}
