// Where the console is, which is kept in the address so that it can be reloaded and shared.
import { useEffect, useState } from 'preact/hooks';

export const linkTo = (place: Record<string, string>): string => `#${new URLSearchParams(place)}`;

export function useAddress(): URLSearchParams {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return new URLSearchParams(hash.slice(1));
}
