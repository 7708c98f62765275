import { LoaderCircle, type LucideIcon } from "lucide-react";
import { type ComponentProps, type ReactNode, useId } from "react";

interface ButtonProps extends ComponentProps<"button"> {
  icon?: LucideIcon;
  kind?: "primary" | "good" | "bad" | "quiet";
  busy?: boolean;
  shortcut?: string;
}

/** A button that cannot be used stays focusable, so that the keyboard does not lose its place. */
export function Button({ icon, kind, busy, shortcut, disabled, onClick, children, ...rest }: ButtonProps) {
  const Icon = busy ? LoaderCircle : icon;
  const isOff = disabled || busy;
  return (
    <button
      type="button"
      className={`button ${kind ?? ""}`}
      aria-disabled={isOff || undefined}
      aria-keyshortcuts={shortcut}
      onClick={isOff ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {Icon && <Icon className={busy ? "spin" : undefined} />}
      {children}
      {shortcut && <kbd aria-hidden>{shortcut}</kbd>}
    </button>
  );
}

/** Stands below a list that has further pages. */
export const ShowMore = (props: Pick<ButtonProps, "busy" | "onClick">) => (
  <div className="row centre">
    <Button {...props}>Show more</Button>
  </div>
);

export function Field({ label, children }: { label: string; children: (id: string) => ReactNode }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children(id)}
    </div>
  );
}

export type Choices = (readonly [value: string, text: string])[];

interface ChoiceProps {
  label: string;
  value: string;
  choices: Choices;
  onChange: (value: string) => void;
}

export function Select({ label, value, choices, onChange, bare }: ChoiceProps & { bare?: boolean }) {
  const select = (id?: string) => (
    <select
      id={id}
      aria-label={bare ? label : undefined}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    >
      {choices.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
  return bare ? select() : <Field label={label}>{select}</Field>;
}

export function Segments({ label, value, choices, onChange }: ChoiceProps) {
  return (
    <div className="segments" role="group" aria-label={label}>
      {choices.map(([each, text]) => (
        <button key={each} type="button" aria-pressed={each === value} onClick={() => onChange(each)}>
          {text}
        </button>
      ))}
    </div>
  );
}

export type Tone = "good" | "warn" | "bad" | "accent";

export const Badge = ({ tone, children }: { tone?: Tone; children: ReactNode }) => (
  <span className={`badge ${tone ?? ""}`}>{children}</span>
);
