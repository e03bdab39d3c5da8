(ns leiningen.seriatim
  "The task behind the aliases in project.clj. It runs inside Leiningen's own JVM."
  (:require [clojure.java.io :as io]
            [clojure.java.shell :as shell]
            [clojure.stacktrace :as stacktrace]
            [clojure.string :as str]
            [leiningen.core.classpath :as classpath]
            [leiningen.core.eval :as eval]
            [leiningen.core.main :as main]
            [leiningen.core.project :as project]
            [leiningen.trampoline :as trampoline])
  (:import (java.io IOException StringWriter)
           (java.util List)))

(set! *warn-on-reflection* true)

(def ^:private tool-failed
  "Leiningen's own code for any failure is 1, which here would mean an invalid history."
  255)

(def ^:private bad-input 254)

(def ^:private jepsen-jdk
  "The oldest JDK that loads Jepsen's published jar."
  21)

(defn- exit! [code & message]
  (binding [*out* *err*]
    (println (apply str "seriatim: " message)))
  (System/exit code))

(defn- path [project & names]
  (str (apply io/file (:root project) names)))

(defn- shell-word [text]
  (str "'" (str/replace text "'" "'\\''") "'"))

(defn- hand-over!
  "Has the lein script replace itself with the command once this JVM has exited, in the folder
  where the user typed `lein`. Signals, standard streams and the exit code are then the command's."
  [command]
  (let [file   (System/getenv "TRAMPOLINE_FILE")
        folder (System/getProperty "leiningen.original.pwd")
        ;; A fast trampoline would keep the file, and so replay this folder from any other.
        script "rm -f -- \"$1\"; cd -- \"$2\" || exit 255; shift 2; exec \"$@\""]
    (io/make-parents file)
    (spit file (str/join " " (map shell-word (list* "sh" "-c" script "sh" file folder command))))
    ;; `lein trampoline` would go on to complain that it was given no Clojure code.
    (when trampoline/*trampoline?*
      (System/exit 0))))

(defn- with-jars
  "Builds the Java program if it is stale, and adds the checker and the node's client to the project."
  [project]
  (let [launcher (.inheritIO (ProcessBuilder. ^List (vector (path project "seriatim"))))]
    (.put (.environment launcher) "SERIATIM_BUILD_ONLY" "1")
    (when-not (zero? (.waitFor (.start launcher)))
      (System/exit tool-failed)))
  (let [home (path project "target" "home")]
    (project/merge-profiles
      project
      [{:jvm-opts       [(str "-Dseriatim.home=" home)]
        :resource-paths (mapv #(str home "/lib/" % ".jar")
                              ["seriatim-checker" "jackson-core" "scabd-node"])}])))

(defn- resolve-or-exit!
  "Fetches the project's dependencies, or says in one line that it cannot."
  [project]
  (try
    (binding [*out* (StringWriter.)
              *err* (StringWriter.)]
      (classpath/resolve-managed-dependencies :dependencies :managed-dependencies project))
    (catch Exception e
      (exit! tool-failed "cannot resolve Jepsen, which only Clojars publishes;"
             " `lein run test` works without it. Cause: "
             (str/replace (str (ex-message (stacktrace/root-cause e))) #"\s+" " ")))))

(defn- java-version
  "The major version of the Java that this command starts, or nil if it starts none."
  [command]
  (try
    (let [{:keys [out err]} (shell/sh command "-version")]
      (some-> (re-find #"version \"(?:1\.)?([0-9]{1,4})" (str err out)) ^String (second) Long/parseLong))
    (catch IOException _ nil)))

(defn- java-or-exit!
  "The first Java that the user names and that can run Jepsen."
  [project]
  (let [setting  #(not-empty (System/getenv ^String %))
        needed   (if (setting "JEPSEN_ANY_JDK") 0 jepsen-jdk)
        commands (->> [(:java-cmd project) (setting "JAVA_CMD") (some-> (setting "JAVA_HOME") (str "/bin/java")) "java"]
                      (remove nil?)
                      distinct)
        version  (memoize java-version)]
    (or (some #(when (some-> (version %) (>= needed)) %) commands)
        (exit! bad-input "Jepsen needs JDK " jepsen-jdk " or newer, but "
               (str/join " and " (for [command commands]
                                   (str command (if-let [v (version command)] (str " is " v) " does not run"))))
               ". Install one, and name it in JAVA_HOME or JAVA_CMD. If you built Jepsen yourself on an"
               " older JDK, set JEPSEN_ANY_JDK=1. `lein run test` works on 17."))))

(defn- jepsen-command [project args]
  (let [java    (java-or-exit! project)
        project (project/merge-profiles project [:jepsen])]
    (resolve-or-exit! project)
    (eval/shell-command
      (assoc (with-jars project) :java-cmd java)
      `(try (apply (requiring-resolve 'seriatim.jepsen.main/-main) ~(vec args))
            (catch Throwable e#
              (.printStackTrace e#)
              (System/exit ~tool-failed))))))

(defn- without-separator
  "Leiningen's users write `lein run -- ARGS` to keep it from reading ARGS itself."
  [args]
  (if (= "--" (first args)) (rest args) args))

(defn seriatim
  "Run Seriatim (`run ARGS`), its Jepsen test (`jepsen ARGS`), or a task that needs its jars
  (`with-jars TASK ARGS`)."
  [project action & args]
  (case action
    "run"       (hand-over! (cons (path project "seriatim") (without-separator args)))
    "jepsen"    (hand-over! (jepsen-command project (without-separator args)))
    "with-jars" (main/apply-task (first args) (with-jars project) (rest args))))
