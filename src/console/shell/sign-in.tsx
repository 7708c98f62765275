import { useMutation } from "@tanstack/react-query";
import { apiKey, call } from "../api/client.ts";
import { queryClient } from "../api/queries.ts";
import { Button, Field } from "../ui/controls.tsx";
import { Failure } from "../ui/states.tsx";
import { Brand } from "./brand.tsx";

async function signIn(key: string): Promise<void> {
  // A header cannot carry other characters, and the browser would report a lost connection.
  if (!/^[!-~]+$/.test(key)) throw new Error("The key is not known.");
  apiKey.set(key);
  await call("GET", "/me").catch((error: unknown) => {
    apiKey.forget();
    throw error;
  });
  await queryClient.resetQueries();
}

export function SignIn() {
  const { mutate, error, isPending } = useMutation({ mutationFn: signIn });
  return (
    <main className="sign-in">
      <title>Sign in · onefold</title>
      <form
        className="card"
        onSubmit={(event) => {
          event.preventDefault();
          mutate((new FormData(event.currentTarget).get("key") as string).trim());
        }}
      >
        <Brand />
        <div>
          <h1>Sign in</h1>
          <p className="muted">This server asks for a key. It is kept until you close this tab.</p>
        </div>
        <Field label="API key">
          {(id) => <input id={id} name="key" type="password" autoComplete="current-password" required autoFocus />}
        </Field>
        <Failure error={error} />
        <Button type="submit" kind="primary" busy={isPending}>
          Sign in
        </Button>
      </form>
    </main>
  );
}
